// The points of Bézier patches, or the smooth surface that is their limit set.
#pragma once

#include "primitives/attractor/patch_grid.hpp"
#include "renderer/descent/patch_descent.hpp"
#include "renderer/geometry/storable_points.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {

struct PatchGeometry : StorablePoints {
    UnstoredPatches attractor;
    BeadStyle style;
    Labelling labelling;
    /// Whether the points are shaded as their surface, and leave no gaps in it. A see-through ray would cross
    /// several of them at each wall, so it meets the limit surface instead.
    bool stands_for_surface = false;
    /// Whether that surface is also closed. As a solid the points would be only a hollow shell, so for
    /// ShapeRole::solid too the limit surface is traced instead.
    bool stands_for_solid = false;

    Outline outline() const { return stored ? stored->outline() : Outline(coarse_points()); }

    Refinement refinement(const Detail& detail) const {
        return {.limit_surface = (stands_for_surface && detail.see_through) ||
                                 (stands_for_solid && detail.role == ShapeRole::solid)};
    }
    std::optional<PatchGeometry> refined(const Refinement& refinement, const GeometryTraits& /*traits*/,
                                         const Warn& /*warn*/) const {
        if (!refinement.limit_surface) return std::nullopt;
        return PatchGeometry{{}, {attractor.patches, limit_iterations, {}}, style, labelling};
    }

    ShapeOptions shape_options(const Detail& detail) const {
        if (stored) return stored->shape_options(detail);
        return {attractor.iterations == limit_iterations ? detail.enclosing_role() : detail.role};
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return stored ? stored->make_shape(request)
                      : make_patch_descent(request.builder, attractor, style, labelling, request.options.role);
    }

private:
    /// About a hundred thousand points of an earlier iteration, with the radius of the iteration that is drawn.
    PointSet coarse_points() const {
        const bool limit = attractor.iterations == limit_iterations;
        int coarse = 0;
        while (attractor.patches.size() << (2 * coarse) < 100000 && (limit || coarse < attractor.iterations))
            ++coarse;
        PointSet set = patch_points(attractor.patches, coarse, {});
        for (Ball& ball : set.points) {
            const double closing = std::ldexp(ball.radius, coarse - attractor.iterations);
            ball.radius =
                limit ? 0.0F
                      : static_cast<float>(attractor.radius ? *attractor.radius * set.space.scale : closing);
        }
        if (limit || coarse < attractor.iterations) {
            // The coarse grid leaves out the edges u = 0 and v = 0, which the drawn iteration all but reaches.
            const int side = 1 << coarse;
            for (const Patch& patch : attractor.patches) {
                for (int i = 0; i <= side; ++i) {
                    const double t = static_cast<double>(i) / side;
                    for (const Vec3& p : {patch.net(0, t), patch.net(t, 0)})
                        set.points.push_back(set.space.ball(p, limit ? 0 : attractor.radius.value_or(0)));
                }
            }
        }
        return set;
    }
};

}  // namespace filigree
