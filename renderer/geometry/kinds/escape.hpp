// An escape-time solid, which rays march to.
#pragma once

#include "renderer/descent/escape_shape.hpp"
#include "renderer/geometry/kind.hpp"

namespace filigree {

/// An export loads the object as triangles, and so never has this kind.
struct EscapeGeometry : SameInEveryView<EscapeGeometry>, ExportedAsMesh {
    std::shared_ptr<const EscapeSolid> solid;
    Affine placement;

    EscapeGeometry(std::shared_ptr<const EscapeSolid> found, Affine placed)
        : solid(std::move(found)), placement(std::move(placed)) {}

    Outline outline() const {
        PointSet set;
        set.space = LocalSpace::around(mapped(placement, solid->bounds));
        for (const Vec3& point : solid->surface) set.points.push_back(set.space.ball(placement * point, 0));
        return Outline(std::move(set));
    }

    /// The size of a pixel at the solid's nearest part decides the iterations. It is rounded, so that the
    /// frames of a turntable share one shape.
    ShapeOptions shape_options(const Detail& detail) const {
        const LocalCamera& camera = detail.camera;
        const double estimate = Marcher(solid->system, solid->iterations_at(0), solid->size(), {}, 1)
                                    .probe(placement.inverse() * camera.position)
                                    .distance;
        const double distance = std::min(estimate, solid->size()) * spectral_norm(placement.linear());
        return {.role = detail.enclosing_role(),
                .largest_leaf =
                    std::exp2(std::floor(std::log2(camera.pixel_base + camera.pixel_slope * distance)))};
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return make_escape_shape(solid, placement, request.options);
    }

    static double triangle_count(double /*primitives*/, int /*sides*/) { return 0; }
    static ExportedMesh take_mesh(const ExportRequest& /*request*/) {
        throw std::logic_error("an escape-time solid is exported as triangles");
    }
    static void visit_stored(const PrimitiveVisitor& /*visitor*/) {}
};

}  // namespace filigree
