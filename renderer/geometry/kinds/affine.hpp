// The points of an affine attractor, as fine as the view can show.
#pragma once

#include <fmt/format.h>

#include "primitives/attractor/affine_cover.hpp"
#include "primitives/attractor/affine_cut.hpp"
#include "renderer/descent/affine_descent.hpp"
#include "renderer/geometry/storable_points.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {

struct AffineGeometry : StorablePoints {
    /// The most pieces that are stored for one view.
    static constexpr double most_pieces_for_a_view = 6e6;

    /// What decides how an attractor with an automatic radius is split into pieces for a view.
    struct Adaptive {
        bool open_ended = false;  ///< Whether the scene leaves the number of iterations open.
        bool descendable = true;  ///< Whether a ray could descend the maps at all.
        bool crowded = false;  ///< Whether so many pieces overlap at each point that descending them is slow.
        /// How much the attractor needs a wider stroke to be seen: 1 for a thread or a dust, 0 if it covers an
        /// area.
        double boldness = 0;
    };

    UnstoredAffine attractor;
    BeadStyle style;
    Labelling labelling;
    std::optional<Adaptive> adaptive;
    /// The attractor's extreme points in 26 directions, in the maps' coordinates. Empty if its points are
    /// stored.
    std::vector<Vec3> outermost = {};

    Outline outline() const { return stored ? stored->outline() : Outline(piece_corners()); }

    Refinement refinement(const Detail& detail) const {
        if (!adaptive) return {};
        // A thread or a dust gets a stroke wide enough to show in print, in proportion to the picture's size.
        constexpr double stroke_share = 1.0 / 1000;
        const auto [width, height] = detail.image_size;
        const double stroke = std::max(stroke_share * std::min(width, height), 1.5 * finest_in_pixels);
        // Stored pieces are traced at least twice as fast, which pays for building them unless they far
        // outnumber the pixels.
        return {.finest_radius = detail.pixel_size * std::lerp(finest_in_pixels, stroke, adaptive->boldness) /
                                 detail.placement.scale,
                .most_pieces = std::clamp(8.0 * width * height, 2e5, most_pieces_for_a_view)};
    }
    std::optional<PointsGeometry> refined(const Refinement& refinement, const GeometryTraits& /*traits*/,
                                          const Warn& warn) const {
        if (!refinement.finest_radius) return std::nullopt;
        const double radius = *refinement.finest_radius;
        std::optional<PointSet> set =
            stored ? enlarged_dust(radius) : pieces_to_store(radius, refinement.most_pieces, warn);
        if (!set) return std::nullopt;
        return PointsGeometry(std::move(*set), style);
    }

    ShapeOptions shape_options(const Detail& detail) const {
        if (stored) return stored->shape_options(detail);
        return {
            .role = detail.role,
            .largest_leaf = attractor.by_view ? largest_leaf(detail, attractor.system, attractor.bounds) : 0};
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return stored ? stored->make_shape(request)
                      : make_affine_descent(request.builder, attractor, style, request.options);
    }

private:
    /// The radius of the finest pieces, in pixels. A descent stops at between a quarter and a half.
    static constexpr double finest_in_pixels = 0.36;
    /// Pieces up to this many times the finest radius, or about a pixel, still look like the limit set.
    static constexpr double passable_ratio = 2;

    /// One ball for each piece of the cut. None is drawn smaller than `least_radius`.
    PointSet balls_of_cut(const PieceCut& cut, double least_radius) const {
        return cut_points(attractor.system, attractor.bounds, cut, {.labelling = labelling},
                          {true, least_radius});
    }

    /// A copy of the stored points with a minimum radius, or nothing if none of them is too small to be seen.
    std::optional<PointSet> enlarged_dust(double radius) const {
        const PointSet& set = stored->set;
        const auto too_small = [&](const Ball& ball) {
            return ball.radius < least_leaf_share * radius * set.space.scale;
        };
        if (std::ranges::none_of(set.points, too_small)) return std::nullopt;
        return balls_of_cut({attractor.iterations, radius}, least_leaf_share * radius);
    }

    /// Points to store in place of a descent, if that is quicker.
    std::optional<PointSet> pieces_to_store(double radius, double most, const Warn& warn) const {
        const double whole = attractor.bounds.radius * spectral_norm(attractor.system.placement.linear());
        // A stored ball is in single precision, which is good to about a ten-millionth of the whole.
        const bool storable = radius > 1e-5 * whole;
        const bool converged =
            attractor.iterations == limit_iterations ||
            whole * attractor.bounds.greatest_norm(attractor.iterations) <= passable_ratio * radius;
        if (adaptive->crowded && (converged || !adaptive->descendable))
            return storable || !adaptive->descendable ? grid_cover(radius, warn) : std::nullopt;
        if (!adaptive->open_ended || !storable) return std::nullopt;
        for (const PieceCut cut : {PieceCut{.radius = radius}, PieceCut{.radius = passable_ratio * radius}}) {
            if (count_pieces(attractor.system, attractor.bounds, cut, most).pieces <= most)
                return balls_of_cut(cut, std::lerp(0.6, 1.0, adaptive->boldness) * radius);
        }
        return std::nullopt;
    }

    /// One ball in each cell of a grid that the attractor passes through, however much its pieces overlap.
    std::optional<PointSet> grid_cover(double radius, const Warn& warn) const {
        // The balls' radius is half a pixel, since smaller ones cost much more and show no more.
        constexpr double cover_ratio = 1.4;
        // A descent through overlapping pieces takes hours, so a cover is preferred until its balls are this
        // many times the finest radius, or about four pixels.
        constexpr double bearable_ratio = 12;
        Cover cover = cover_attractor(attractor.system, attractor.bounds,
                                      std::max(1.0, cover_ratio - adaptive->boldness) * radius,
                                      static_cast<std::size_t>(most_pieces_for_a_view), labelling);
        if (cover.radius <= bearable_ratio * radius) return std::move(cover.set);
        if (adaptive->descendable) return std::nullopt;
        warn(fmt::format(
            "the pieces of this system overlap too much to be followed in such a close or large view, "
            "so it is drawn as balls about {:.0f} pixels wide",
            2 * finest_in_pixels * cover.radius / radius));
        return std::move(cover.set);
    }

    /// The corners of the boxes of some twenty thousand pieces.
    PointSet piece_corners() const {
        const bool limit = attractor.iterations == limit_iterations;
        const int depth = limit ? std::numeric_limits<int>::max() : attractor.iterations;
        const auto radius_in = [&](const Affine& map, int above) {
            if (limit || attractor.radius) return attractor.radius.value_or(0);
            return attractor.bounds.radius * spectral_norm(map.linear()) *
                   attractor.bounds.greatest_norm(depth - above);
        };
        const LocalSpace space = LocalSpace::around(padded(placed_bounds(attractor.system, attractor.bounds),
                                                           radius_in(attractor.system.placement, 0)));
        const std::vector<Vec3> starts = starting_points(attractor.system);
        constexpr double loosest_piece = 24;  // In local space, where the whole has a radius of 1024 to 2048.

        Buffer<Ball> balls;
        for (const Piece& piece : split_into_pieces(attractor.system, 20000, depth, 1e-9)) {
            const Affine map = attractor.system.placement * piece.map;
            const double radius = radius_in(map, piece.depth);
            if (piece.depth == depth) {
                balls.push_back(space.ball(map * starts[piece.set], radius));
            } else if (spectral_norm(map.linear()) * attractor.bounds.radius * space.scale < loosest_piece ||
                       !limit || attractor.system.graph) {
                for (int corner = 0; corner < 8; ++corner)
                    balls.push_back(space.ball(
                        map * attractor.bounds.box.corner(static_cast<Box::CornerType>(corner)), radius));
            } else {
                // A large piece's box is too loose a bound, so its extreme points are used instead.
                for (const Vec3& point : outermost) balls.push_back(space.ball(map * point, radius));
            }
        }
        return {space, std::move(balls), {}, {}};
    }
};

}  // namespace filigree
