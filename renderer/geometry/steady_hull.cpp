#include "renderer/geometry/steady_hull.hpp"

#include <algorithm>

#include "primitives/solid/polyhedron.hpp"

namespace filigree {

namespace {

/// Rounds up to a multiple of the power of two that is just below `step`.
double rounded_up_by(double value, double step) {
    if (!std::isnormal(step)) return value;
    const double unit = std::ldexp(1.0, std::ilogb(step));
    return std::ceil(value / unit) * unit + 0.0;
}

}  // namespace

Box steady_box(const Box& box) {
    Box steady = box;
    for (int axis = 0; !box.isEmpty() && axis < 3; ++axis) {
        const double step = box.sizes()[axis] / 100;
        steady.max()[axis] = rounded_up_by(box.max()[axis], step);
        steady.min()[axis] = 0 - rounded_up_by(-box.min()[axis], step);
    }
    return steady;
}

const std::array<Vec3, SteadyHull::direction_count>& SteadyHull::directions() {
    static const auto all = [] {
        std::array<Vec3, direction_count> found;
        for (int k = 0, count = 0; k < 27; ++k) {
            const Eigen::Vector3i cell(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1);
            if (!cell.isZero()) found[count++] = cell.cast<double>();
        }
        return found;
    }();
    return all;
}

void SteadyHull::add_flatness(const std::vector<Vec3>& samples) {
    if (samples.empty()) return;
    flatness_samples_.resize(direction_count, samples[0]);
    for (std::size_t k = 0; k < direction_count; ++k) {
        for (const Vec3& sample : samples) {
            if (directions()[k].dot(sample - flatness_samples_[k]) > 0) flatness_samples_[k] = sample;
        }
    }
}

void SteadyHull::add(const Extent& extent, double inset) {
    has_user_data_ = has_user_data_ || extent.has_user_data;
    add_flatness(extent.flatness_samples);
    for (const Box& cell : extent.cells) {
        const Vec3 half = (cell.sizes().array() / 2 - inset).max(0);
        for (std::size_t k = 0; k < direction_count; ++k)
            reach_[k] =
                std::max(reach_[k], directions()[k].dot(cell.center()) + directions()[k].cwiseAbs().dot(half));
    }
}

void SteadyHull::add(const SteadyHull& other) {
    has_user_data_ = has_user_data_ || other.has_user_data_;
    add_flatness(other.flatness_samples_);
    for (std::size_t k = 0; k < direction_count; ++k) reach_[k] = std::max(reach_[k], other.reach_[k]);
}

Extent SteadyHull::extent(double padding) const {
    Extent hull;
    if (reach_[0] == -infinity) return hull;
    Box box;
    for (std::size_t k = 0; k < direction_count; ++k) {
        int axis = 0;
        if (directions()[k].lpNorm<1>() > directions()[k].cwiseAbs().maxCoeff(&axis)) continue;
        const double sign = directions()[k][axis];
        (sign > 0 ? box.max() : box.min())[axis] = sign * (reach_[k] + padding);
    }
    // No side is rounded more finely than this, so that flat data is steady too. The underside is rounded just
    // so, since the floor lies there.
    const double finest = box.diagonal().norm() / 500;
    const double bottom = 0 - rounded_up_by(-box.min().z(), finest);
    box = steady_box(box);
    for (int axis = 0; axis < 3; ++axis) {
        box.max()[axis] = rounded_up_by(box.max()[axis], finest);
        box.min()[axis] = axis == 2 ? bottom : 0 - rounded_up_by(-box.min()[axis], finest);
    }
    const double size = box.diagonal().norm();
    Polyhedron solid = Polyhedron::of(box);
    for (std::size_t k = 0; k < direction_count; ++k) {
        const Vec3& direction = directions()[k];
        if (direction.lpNorm<1>() == 1) continue;
        const double reach = rounded_up_by(reach_[k] + padding * direction.norm() + finest, size / 16);
        solid.clip({direction.normalized(), reach / direction.norm()}, 1e-9 * size);
    }
    std::vector<Vec3> corners = box.sizes().minCoeff() > 0 ? solid.corners() : std::vector<Vec3>();
    for (int k = 0; box.sizes().minCoeff() == 0 && k < 8; ++k)
        corners.push_back(box.corner(static_cast<Box::CornerType>(k)));
    corners.emplace_back(box.center());
    for (const Vec3& corner : corners) {
        hull.cells.emplace_back(corner);
        hull.outermost.emplace_back(corner, 0);
    }
    hull.bounds = box;
    hull.flatness_samples = flatness_samples_;
    hull.has_user_data = has_user_data_;
    return hull;
}

}  // namespace filigree
