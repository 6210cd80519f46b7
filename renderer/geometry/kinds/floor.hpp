// An endless, level plane.
#pragma once

#include <stdexcept>

#include "renderer/geometry/kind.hpp"
#include "renderer/shapes/floor.hpp"

namespace filigree {

/// A floor is not framed, instanced or exported. Its shape lies in the world, and is made anew for each
/// picture.
struct FloorGeometry : SameInEveryView<FloorGeometry>, ExportedAsMesh {
    std::optional<double> height;  ///< Without it, the floor lies just under the rest of the scene.
    double lift;  ///< An offset that is added to the height, whether that is given or automatic.
    bool shadow_only;

    FloorGeometry(std::optional<double> own_height, double own_lift, bool shows_only_shadow)
        : height(own_height), lift(own_lift), shadow_only(shows_only_shadow) {}

    double height_in_world(const Similarity& placement, double floor_level) const {
        return (height ? placement.scale * *height : floor_level) + placement.scale * lift +
               placement.translation.z();
    }

    static Outline outline() { return Outline(PointSet()); }

    static ShapeOptions shape_options(const Detail& detail) { return {detail.role}; }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return make_floor(height_in_world(request.detail.placement, request.detail.floor_level),
                          request.options.role);
    }

    static double triangle_count(double /*primitives*/, int /*sides*/) { return 0; }
    static ExportedMesh take_mesh(const ExportRequest& /*request*/) {
        throw std::logic_error("a floor is not exported");
    }
    static void visit_stored(const PrimitiveVisitor& /*visitor*/) {}
};

}  // namespace filigree
