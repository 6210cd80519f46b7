#include "primitives/packing/packing.hpp"

#include <algorithm>
#include "primitives/base/error.hpp"

namespace filigree {
namespace {

/// The planes through three of the points, or upright through two, that have all the points on one side.
std::vector<Eigen::Hyperplane<double, 3>> faces_around(const std::vector<Vec3>& points, bool is_flat) {
    std::vector<Eigen::Hyperplane<double, 3>> faces;
    for (const Vec3& a : points) {
        for (const Vec3& b : points) {
            for (const Vec3& c : is_flat ? std::vector<Vec3>{a + Vec3::UnitZ()} : points) {
                const Vec3 normal = (b - a).cross(c - a);
                if (normal.norm() < 1e-9) continue;
                const Eigen::Hyperplane<double, 3> face(unit(normal), a);
                if (std::ranges::all_of(points, [&](const Vec3& p) { return face.signedDistance(p) < 1e-9; }))
                    faces.push_back(face);
            }
        }
    }
    return faces;
}

}  // namespace

Packing::Packing(MirrorGroup group, const Affine& placement, double radius_scale)
    : group_(std::move(group)),
      placement_(placement * group_.placement),
      radius_scale_(radius_scale * group_.placement(0, 0)),
      stretch_(std::max(placement_.linear().colwise().norm().maxCoeff(), radius_scale_)),
      hull_faces_(faces_around(group_.hull, group_.is_flat)) {
    for (const Inversive& ball : group_.balls) {
        std::uint32_t fixing = 0;
        for (std::size_t j = 0; j < group_.mirrors.size(); ++j) {
            const double apart = -inversive_product(ball, group_.mirrors[j]);
            if (apart < 2e-3) {
                fixing |= 1U << j;
            } else {
                // A ball that crosses a mirror has no strict bound, and is given a wide one.
                ball_share_ =
                    std::max(ball_share_,
                             apart < 0.99 ? 4 : 1.001 / (apart + std::sqrt(std::max(square(apart) - 1, 0.0))));
            }
        }
        fixing_mirrors_.push_back(fixing);
    }
    if (ball_share_ > 2) overhang_ = 1 + 2 * ball_share_;

    Word empty{Eigen::Matrix<double, 4, 5>::Identity(), {}, 0, max_mirrors, Eigen::Vector4d::Zero()};
    empty.numbers.fill(1);
    branches_.push_back(empty);
    constexpr std::size_t enough_branches = 512, longest_trunk = 4096;
    const auto curvature = [](const Word& word) { return word.wall[0]; };
    while (!branches_.empty() && branches_.size() < enough_branches && trunk_.size() < longest_trunk) {
        const auto widest = std::ranges::min_element(branches_, {}, curvature);
        if (widest->wall[0] > 1e6) break;
        std::vector<Word> longer;
        extend(
            trunk_.emplace_back(*widest), [](const Vec3&, double) { return 0.0; }, longer);
        branches_.insert(branches_.erase(widest), longer.begin(), longer.end());
    }
    const auto is_huge = [&](const Word& word) {
        return word.length > 1 && std::abs(word.wall[0]) < 0.01 && group_.hull.empty() &&
               group_.balls[0][0] > 0;
    };
    if (std::ranges::any_of(branches_, [](const Word& word) { return word.wall[0] <= 0; }) ||
        std::ranges::any_of(trunk_, is_huge))
        throw InputError(
            "the images in these mirrors grow without bound, and never shrink; no image of a mirror may pass "
            "through another's centre");
}

bool Packing::meets_hull(const Eigen::Vector4d& wall) const {
    if (std::abs(wall[0]) < 1e-9) return true;
    const Vec3 centre = wall.tail<3>() / wall[0];
    const double radius = 1 / wall[0];
    // A negative radius stands for the outside of a sphere.
    if (radius < 0)
        return std::ranges::any_of(group_.hull,
                                   [&](const Vec3& corner) { return (corner - centre).norm() > -radius; });
    return std::ranges::all_of(hull_faces_,
                               [&](const auto& face) { return face.signedDistance(centre) < radius; });
}

bool Packing::is_worth_entering(const Eigen::Vector4d& wall, const Fineness& least) const {
    if (!group_.hull.empty() && !meets_hull(wall)) return false;
    if (wall[0] < 1e-9) return true;
    const double radius = 1 / wall[0];
    return ball_share_ * radius * radius_scale_ >=
           least(placement_ * Vec3(radius * wall.tail<3>()), overhang_ * radius * stretch_);
}

void Packing::extend(const Word& word, const Fineness& least, std::vector<Word>& longer) const {
    const auto count = static_cast<int>(group_.mirrors.size());
    for (int j = 0; j < count; ++j) {
        const double number = word.numbers[j];
        // A word is kept only if no earlier mirror shortens it too.
        bool is_first = number > 0;
        for (int i = 0; is_first && i < j; ++i) is_first = word.numbers[i] + group_.bonds(i, j) * number > 0;
        if (!is_first) continue;
        const Eigen::Vector4d wall = word.map * group_.mirrors[j];
        // Mirrors that were meant to touch may cross a little, and their images would then come round again.
        const bool comes_round = word.length > 0 && group_.bonds(static_cast<int>(word.last), j) == 2 &&
                                 word.wall[0] > 0 && wall[0] <= word.wall[0];
        if (comes_round || !is_worth_entering(wall, least)) continue;
        Word& next = longer.emplace_back(word);
        next.map -= 2 * wall * dual_of(group_.mirrors[j]).transpose();
        for (int i = 0; i < count; ++i) next.numbers[i] += group_.bonds(i, j) * number;
        next.numbers[j] = -number;
        ++next.length;
        next.last = j;
        next.wall = wall;
    }
}

bool Packing::is_in_hull(const Vec3& point) const {
    return std::ranges::all_of(hull_faces_,
                               [&](const auto& face) { return face.signedDistance(point) < 1e-9; });
}

bool Packing::list_images(const Word& word, const Fineness& least, const BallTaker& take) const {
    std::uint32_t shortening = 0;
    for (std::size_t j = 0; j < group_.mirrors.size(); ++j) shortening |= word.numbers[j] < 0 ? 1U << j : 0;
    for (std::size_t b = 0; b < group_.balls.size(); ++b) {
        // If a mirror that leaves the ball in place shortens the word, the shorter word has given this image.
        if ((fixing_mirrors_[b] & shortening) != 0) continue;
        const Eigen::Vector4d image = word.map * group_.balls[b];
        if (image[0] < 1e-9) continue;
        const Vec3 centre = image.tail<3>() / image[0];
        const PackedBall ball{placement_ * centre, radius_scale_ / image[0], word.length};
        if (ball.radius * (1 + 1e-9) >= least(ball.centre, ball.radius) && is_in_hull(centre) && !take(ball))
            return false;
    }
    return true;
}

void Packing::list(std::size_t part, const Fineness& least, const BallTaker& take) const {
    if (part == 0) {
        for (const Word& word : trunk_) {
            if (!list_images(word, least, take)) return;
        }
        return;
    }
    if (!is_worth_entering(branches_[part - 1].wall, least)) return;
    for (std::vector<Word> waiting{branches_[part - 1]}; !waiting.empty();) {
        const Word word = waiting.back();
        waiting.pop_back();
        if (!list_images(word, least, take)) return;
        extend(word, least, waiting);
    }
}

}  // namespace filigree
