#include "primitives/packing/mirror_group.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <optional>
#include "primitives/base/error.hpp"

namespace filigree {
namespace {

/// Users type numbers such as √2 to only three or four digits.
constexpr double typing_error = 2e-3;

/// The two values of one curvature with which it touches the others, by the theorem of Descartes, Soddy and
/// Gosset. They are NaN if there is none.
std::array<double, 2> touching_curvatures(const std::vector<double>& curvatures, std::size_t chosen) {
    const auto dimensions = static_cast<double>(curvatures.size() - 2);
    double sum = 0, squares = 0;
    for (std::size_t i = 0; i < curvatures.size(); ++i) {
        sum += i == chosen ? 0 : curvatures[i];
        squares += i == chosen ? 0 : square(curvatures[i]);
    }
    const double room = dimensions * (square(sum) - (dimensions - 1) * squares);
    const double root = std::sqrt(std::abs(room) < 1e-13 * squares ? 0 : room);
    return {(sum - root) / (dimensions - 1), (sum + root) / (dimensions - 1)};
}

/// Changes the one curvature that needs to change least, so that all touch exactly.
void make_touching(std::vector<double>& curvatures) {
    if (std::ranges::count(curvatures, 0.0) > 0)
        throw InputError("a curvature of 0 is a line or a plane, whose packing has no end; use a small one");
    if (std::ranges::count_if(curvatures, [](double k) { return k < 0; }) > 1)
        throw InputError(
            "only one curvature may be negative: that of the circle or sphere which encloses the rest");
    double least = typing_error;
    std::optional<std::pair<std::size_t, double>> best;
    for (std::size_t i = 0; i < curvatures.size(); ++i) {
        for (const double value : touching_curvatures(curvatures, i)) {
            const double change = std::abs(value / curvatures[i] - 1);
            if (change < 1e-13) return;
            if (!(change < least) || curvatures[i] < 0) continue;
            least = change;
            best = {i, value};
        }
    }
    if (best) {
        curvatures[best->first] = best->second;
        return;
    }
    const auto [low, high] = touching_curvatures(curvatures, curvatures.size() - 1);
    throw InputError(fmt::format(
        "{} with these curvatures cannot all touch; {}", curvatures.size() == 4 ? "circles" : "spheres",
        std::isnan(low) ? "whatever the last one is, the others do not fit"
        : low == high   ? fmt::format("the last would have to be {:.8g}", low)
                        : fmt::format("the last would have to be {:.8g} or {:.8g}", low, high)));
}

/// The centres of touching spheres, from their distances. The first is at the origin, the next on the x axis,
/// and so on.
std::vector<Vec3> touching_centres(const std::vector<double>& curvatures) {
    const auto count = static_cast<int>(curvatures.size());
    const auto distance_squared = [&](int i, int j) {
        return i == j ? 0 : square(1 / curvatures[i] + 1 / curvatures[j]);
    };
    Eigen::MatrixXd gram(count, count);
    for (int i = 0; i < count; ++i) {
        for (int j = 0; j < count; ++j)
            gram(i, j) = (distance_squared(0, i) + distance_squared(0, j) - distance_squared(i, j)) / 2;
    }
    // This is Cholesky's factoring, with the greatest pivot first.
    std::vector<Vec3> centres(count, Vec3::Zero());
    for (int axis = 0; axis < count - 2; ++axis) {
        int pivot = 0;
        while (gram(pivot, pivot) < 0.2 * gram.diagonal().maxCoeff()) ++pivot;
        const Eigen::VectorXd column = gram.col(pivot) / std::sqrt(gram(pivot, pivot));
        for (int i = 0; i < count; ++i) centres[i][axis] = column[i];
        gram -= column * column.transpose();
    }
    return centres;
}

/// Replaces mirrors by their images in one another until they bound one chamber, that of a far point.
void reduce_mirrors(std::vector<Inversive>& mirrors) {
    const Vec3 far(837.1, 541.3, 0);
    Inversive point;
    point << 1, far, far.squaredNorm();
    for (int round = 0; round < 1000; ++round) {
        for (Inversive& mirror : mirrors) mirror *= inversive_product(mirror, point) > 0 ? -1 : 1;
        std::ranges::stable_sort(mirrors, std::greater(),
                                 [&](const Inversive& m) { return inversive_product(m, point); });
        bool has_changed = false;
        for (std::size_t j = 1; j < mirrors.size() && !has_changed; ++j) {
            for (std::size_t i = 0; i < j && !has_changed; ++i) {
                has_changed = inversive_product(mirrors[i], mirrors[j]) > typing_error;
                if (has_changed && (mirrors[i] - mirrors[j]).norm() < typing_error * mirrors[i].norm()) {
                    mirrors.erase(mirrors.begin() + static_cast<std::ptrdiff_t>(j));
                } else if (has_changed) {
                    mirrors[j] = inverted(mirrors[j], mirrors[i]);
                }
            }
        }
        if (!has_changed) return;
    }
    throw InputError(
        "the images in these mirrors never shrink; mirrors must lie apart, touch, or cross at 90°, 60°, 45° "
        "and so on");
}

/// As in MirrorGroup::bonds.
double bond_between(const Inversive& a, const Inversive& b) {
    const double cosine = -inversive_product(a, b);
    if (cosine > 1 - typing_error) return 2;
    const double parts = std::round(pi / std::acos(cosine));
    if (std::abs(std::cos(pi / parts) - cosine) > typing_error)
        throw InputError(
            fmt::format("two of the mirrors, or of their images, cross at {:.1f}°, so the images never shrink; "
                        "mirrors must lie "
                        "apart, touch, or cross at 90°, 60°, 45° and so on",
                        std::acos(cosine) / radians(1)));
    return parts == 2 ? 0 : 2 * std::cos(pi / parts);
}

/// Takes a ball to its image in the mirrors' chamber.
Inversive folded(Inversive ball, const std::vector<Inversive>& mirrors) {
    for (int round = 0; round < 1000; ++round) {
        const auto holding = std::ranges::find_if(
            mirrors, [&](const Inversive& m) { return inversive_product(ball, m) > typing_error; });
        if (holding == mirrors.end()) return ball;
        ball = inverted(ball, *holding);
    }
    throw InputError(
        "a ball holds points at which the mirrors' images gather, so its own images never shrink; make it "
        "smaller, or move it");
}

}  // namespace

std::vector<double> usual_curvatures() {
    const double inner = 1 + std::sqrt(1.5);
    return {-1, inner, inner, inner, inner};
}

MirrorGroup apollonian_group(std::vector<double> curvatures) {
    make_touching(curvatures);
    std::ranges::stable_partition(curvatures, [](double k) { return k < 0; });
    const bool is_enclosed = curvatures[0] < 0;
    const double scale = 1 / std::abs(std::ranges::min(curvatures));
    for (double& curvature : curvatures) curvature *= scale;
    const std::vector<Vec3> centres = touching_centres(curvatures);
    const auto count = static_cast<int>(curvatures.size());
    MirrorGroup group{
        {}, {}, Affine(Eigen::Scaling(scale)), Eigen::MatrixXd::Constant(count, count, count == 4 ? 2 : 1)};
    group.is_flat = count == 4;
    if (!is_enclosed) group.hull = centres;
    Inversive sum = Inversive::Zero();
    for (int i = 0; i < count; ++i)
        sum += group.balls.emplace_back(inversive_of({centres[i], 1 / curvatures[i]}));
    // Each mirror swaps one ball with the other that touches all the rest.
    for (const Inversive& ball : group.balls) {
        const Inversive difference = group.bonds(0, 1) * (sum - ball) - 2 * ball;
        group.mirrors.emplace_back(difference / std::sqrt(count == 4 ? 16 : 12));
    }
    return group;
}

MirrorGroup mirror_group(std::span<const SignedSphere> balls, std::span<const SignedSphere> mirrors) {
    Box box;
    for (const auto& list : {balls, mirrors}) {
        for (const SignedSphere& sphere : list) box.extend(padded(Box(sphere.centre), sphere.radius));
    }
    const double scale = box.sizes().maxCoeff() / 2;
    MirrorGroup group{{}, {}, Affine(Eigen::Translation3d(box.center()) * Eigen::Scaling(scale))};
    group.is_flat = true;
    const auto own = [&](const SignedSphere& sphere) {
        group.is_flat = group.is_flat && sphere.centre.z() == 0;
        return inversive_of({(sphere.centre - box.center()) / scale, sphere.radius / scale});
    };
    std::ranges::transform(mirrors, std::back_inserter(group.mirrors), own);
    reduce_mirrors(group.mirrors);
    const auto count = static_cast<int>(group.mirrors.size());
    group.bonds.setZero(count, count);
    for (int i = 0; i < count; ++i) {
        for (int j = 0; j < i; ++j)
            group.bonds(i, j) = group.bonds(j, i) = bond_between(group.mirrors[i], group.mirrors[j]);
    }
    for (const SignedSphere& given : balls) {
        const Inversive ball = folded(own(given), group.mirrors);
        if (std::ranges::none_of(group.balls,
                                 [&](const Inversive& known) { return (known - ball).norm() < typing_error; }))
            group.balls.push_back(ball);
    }
    return group;
}

}  // namespace filigree
