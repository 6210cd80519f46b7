// The balls of a packing, down to the size that the view can show.
#pragma once

#include <fmt/format.h>
#include "primitives/packing/packed_balls.hpp"
#include "renderer/descent/exact_balls.hpp"
#include "renderer/geometry/storable_points.hpp"

namespace filigree {

/// Its stored points are a coarse selection for framing, until it is refined. An export has plain points.
struct PackingGeometry : StorablePoints {
    /// The most balls that are made for one view.
    static constexpr double most_balls_for_a_view = 6e6;

    struct Source {
        Packing packing;
        PackingGrowth growth;
        BallLabeller label_of;
        double smallest;  ///< No smaller ball is drawn in any view.
    };

    std::shared_ptr<const Source> source;
    bool is_whole = false;               ///< Whether it already holds every ball down to `smallest`.
    std::vector<PackedBall> exact = {};  ///< In place of stored points, in a very close view.

    Outline outline() const {
        Outline result = stored.value().outline();
        result.is_flat = source->packing.is_flat();
        return result;
    }

    /// All the balls of one size or more serve for any turn of the camera, so those are preferred.
    Refinement refinement(const Detail& detail) const {
        const double pixel = detail.pixel_size / detail.placement.scale;
        if (is_whole && fits_floats(pixel)) return {};
        const double radius = std::max(least_ball_in_pixels * pixel, source->smallest);
        if (fits_floats(pixel) && source->growth.count_at(radius) <= most_balls_for_a_view / 2)
            return {.finest_radius = radius};
        return {.finest_radius = 0, .sight = sight_of(detail)};
    }
    std::optional<PackingGeometry> refined(const Refinement& refinement, const GeometryTraits& /*traits*/,
                                           const Warn& warn) const {
        if (!refinement.finest_radius) return std::nullopt;
        if (refinement.sight) return seen_from(*refinement.sight, warn);
        const double radius = std::max(*refinement.finest_radius, source->smallest);
        const PackingCensus census = packing_census(source->packing, radius, infinity, {}).value();
        if (census.count <= stored.value().set.points.size()) return std::nullopt;
        return PackingGeometry{
            {PointsGeometry(packed_points(source->packing, radius, census, source->label_of, {}))}, source};
    }

    ShapeOptions shape_options(const Detail& detail) const {
        return stored ? stored->shape_options(detail) : ShapeOptions{detail.role};
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return stored ? stored->make_shape(request)
                      : make_exact_balls(exact, source->label_of, request.options.role);
    }

private:
    /// Whether single precision serves in a view whose pixels are this large.
    bool fits_floats(double pixel) const { return pixel * stored.value().set.space.scale > 0.02; }

    std::optional<PackingGeometry> seen_from(const Sight& sight, const Warn& warn) const {
        const LocalSpace& space = stored.value().set.space;
        const double coarsest = std::max(source->growth.radius_for(1e5), 1 / space.scale);
        SeenBalls seen = seen_balls(source->packing, sight, std::max(source->smallest, 1e-8 / space.scale),
                                    coarsest, most_balls_for_a_view);
        if (seen.coarseness > 2)
            warn(fmt::format(
                "this view holds too many balls, so those under about {:.0f} pixels wide are left out",
                2 * least_ball_in_pixels * std::min(seen.coarseness, 1000.0)));
        if (seen.balls.empty()) return std::nullopt;
        // Even if the view holds only large balls, it may be too close for single precision.
        double nearest = infinity;
        for (const PackedBall& ball : seen.balls)
            nearest =
                std::min(nearest, std::abs((ball.centre - Vec3(sight.position.data())).norm() - ball.radius));
        if (!fits_floats(sight.pixel_base + sight.pixel_slope * nearest))
            return PackingGeometry{{}, source, false, std::move(seen.balls)};
        PointSet set{space, {}, {}, {}};
        for (const PackedBall& ball : seen.balls) {
            set.points.push_back(space.ball(ball.centre, ball.radius));
            if (source->label_of) set.labels.push_back(source->label_of(ball));
        }
        return PackingGeometry{{PointsGeometry(std::move(set))}, source};
    }
};

}  // namespace filigree
