#include "primitives/packing/seen_balls.hpp"

#include "primitives/packing/packed_balls.hpp"

namespace filigree {
namespace {

/// What a view can see, given the balls that are known to be in the way.
class Visibility {
public:
    explicit Visibility(const Sight& sight)
        : sight_(sight),
          position_(sight.position.data()),
          axes_(Vec3(sight.right.data()), -Vec3(sight.up.data()), Vec3(sight.forward.data())),
          spacing_(std::max(2.0, std::max(sight.size[0], sight.size[1]) / 600.0)) {
        for (int axis = 0; axis < 2; ++axis) nodes_[axis] = static_cast<int>(sight.size[axis] / spacing_) + 2;
        for (const auto& [x, y, z, offset] : sight.cuts)
            cuts_.emplace_back(axes_.to_local(Vec3(x, y, z)), Vec3(x, y, z).dot(position_) - offset);
    }

    /// In the view's axes: to the right, down and ahead.
    Vec3 seen(const Vec3& point) const { return axes_.to_local(point - position_); }
    double pixel_at(double depth) const {
        return sight_.pixel_base + sight_.pixel_slope * std::max(depth, 0.0);
    }

    /// How far a ball is from being seen: beside the view, behind the camera, cut away, or hidden.
    double distance_from_sight(const Vec3& centre, double radius) const {
        const double outside = distance_outside(centre, radius);
        if (pyramid_.empty()) return std::max(outside, 0.0);
        auto [low, high] = nodes_around(centre, radius);
        std::size_t level = 0;
        for (; (high - low).maxCoeff() > 1; ++level) {
            low /= 2;
            high /= 2;
        }
        const Eigen::ArrayXXd& depths = pyramid_[level];
        const double farthest = std::max({depths(low.x(), low.y()), depths(low.x(), high.y()),
                                          depths(high.x(), low.y()), depths(high.x(), high.y())});
        return std::max({outside, centre.z() - radius - farthest, 0.0});
    }

    /// Finds the depth of the nearest ball on a grid of rays, and the greatest of those over ever larger
    /// squares.
    void hide_behind(const std::vector<PackedBall>& balls) {
        Eigen::ArrayXXd depths = Eigen::ArrayXXd::Constant(nodes_.x(), nodes_.y(), infinity);
        for (const PackedBall& ball : balls) {
            const Vec3 centre = seen(ball.centre);
            if (distance_outside(centre, ball.radius) > 0) continue;
            const auto [low, high] = nodes_around(centre, ball.radius);
            for (int y = low.y(); y <= high.y(); ++y) {
                for (int x = low.x(); x <= high.x(); ++x) {
                    if (centre.z() - ball.radius < depths(x, y))
                        depths(x, y) = std::min(depths(x, y), depth_of(x, y, centre, ball.radius));
                }
            }
        }
        for (pyramid_ = {depths}; pyramid_.back().size() > 1;) {
            const Eigen::ArrayXXd& fine = pyramid_.back();
            Eigen::ArrayXXd coarse = Eigen::ArrayXXd::Zero((fine.rows() + 1) / 2, (fine.cols() + 1) / 2);
            for (int y = 0; y < fine.cols(); ++y) {
                for (int x = 0; x < fine.rows(); ++x)
                    coarse(x / 2, y / 2) = std::max(coarse(x / 2, y / 2), fine(x, y));
            }
            pyramid_.push_back(std::move(coarse));
        }
    }

private:
    double distance_outside(const Vec3& centre, double radius) const {
        // An orthographic view may start its rays behind its position.
        double farthest = sight_.pixel_slope > 0 ? -centre.z() : -infinity;
        for (int edge = 0; edge < 4; ++edge) {
            const int axis = edge / 2;
            const double pixels = edge % 2 * sight_.size[axis] - sight_.middle[axis];
            const double beyond = centre[axis] - pixels * (sight_.pixel_base + sight_.pixel_slope * centre.z());
            farthest = std::max(farthest, (edge % 2 == 0 ? -beyond : beyond) /
                                              std::sqrt(1 + square(pixels * sight_.pixel_slope)));
        }
        for (const Eigen::Hyperplane<double, 3>& cut : cuts_)
            farthest = std::max(farthest, cut.signedDistance(centre));
        return farthest - radius;
    }

    /// The corners of a block of the grid that covers a ball's image, or the part of the border nearest to it.
    std::pair<Eigen::Array2i, Eigen::Array2i> nodes_around(const Vec3& centre, double radius) const {
        const double near = pixel_at(centre.z() - radius) + 1e-300,
                     far = pixel_at(centre.z() + radius) + 1e-300;
        Eigen::Array2i low, high;
        for (int axis = 0; axis < 2; ++axis) {
            const auto node = [&](double pixels) {
                return std::clamp((pixels + sight_.middle[axis]) / spacing_, 0.0, nodes_[axis] - 1.0);
            };
            const double first = centre[axis] - radius, last = centre[axis] + radius;
            low[axis] = static_cast<int>(node(std::min(first / near, first / far)));
            high[axis] = static_cast<int>(std::ceil(node(std::max(last / near, last / far))));
        }
        return {low, high};
    }

    /// The depth at which a node's ray meets what the cuts leave of a ball.
    double depth_of(int x, int y, const Vec3& centre, double radius) const {
        const Vec3 across(x * spacing_ - sight_.middle[0], y * spacing_ - sight_.middle[1], 0);
        const Vec3 origin = sight_.pixel_base * across, step = sight_.pixel_slope * across + Vec3::UnitZ();
        const double middle = (centre - origin).dot(step) / step.squaredNorm();
        const double half =
            std::sqrt((square(radius) - (origin + middle * step - centre).squaredNorm()) / step.squaredNorm());
        double enter = middle - half, leave = middle + half;
        for (const Eigen::Hyperplane<double, 3>& cut : cuts_) {
            const double climb = cut.normal().dot(step), crossing = -cut.signedDistance(origin) / climb;
            if (climb < 0) enter = std::max(enter, crossing);
            if (climb >= 0) leave = std::min(leave, crossing);
        }
        return enter <= leave && leave > 0 ? (enter > 0 ? enter : leave) : infinity;
    }

    const Sight& sight_;
    Vec3 position_;
    Basis axes_;
    double spacing_;  // From one node of the grid to the next, in pixels.
    Eigen::Array2i nodes_;
    std::vector<Eigen::Hyperplane<double, 3>> cuts_;
    std::vector<Eigen::ArrayXXd> pyramid_;
};

}  // namespace

SeenBalls seen_balls(const Packing& packing, const Sight& sight, double smallest, double coarsest,
                     double most) {
    // A ball out of sight is kept if it looks about this large, in radians, from the nearest place in sight.
    constexpr double least_angle = 0.02;
    Visibility visibility(sight);
    SeenBalls seen{{}, infinity};
    // Each pass shows the next, finer one what is hidden.
    for (const double coarseness : {256, 64, 16, 6, 2, 1}) {
        const auto least = [&](const Vec3& own_centre, double radius) {
            const Vec3 centre = visibility.seen(own_centre);
            const double wanted = least_ball_in_pixels * visibility.pixel_at(centre.z() - radius) +
                                  least_angle * visibility.distance_from_sight(centre, radius);
            return std::max(coarseness * std::min(wanted, coarsest), smallest);
        };
        std::optional<std::vector<PackedBall>> balls = packed_balls(packing, least, most);
        if (!balls) break;
        seen = {std::move(*balls), coarseness};
        if (sight.is_opaque && coarseness > 1) visibility.hide_behind(seen.balls);
    }
    return seen;
}

}  // namespace filigree
