// Stored points, each drawn as a sphere or a disc.
#pragma once

#include "primitives/solid/cut_away.hpp"
#include "primitives/solid/solid_mesh.hpp"
#include "renderer/geometry/kind.hpp"
#include "renderer/shapes/points.hpp"

namespace filigree {

struct PointsGeometry : SameInEveryView<PointsGeometry> {
    PointSet set;
    BeadStyle style;

    explicit PointsGeometry(PointSet points, BeadStyle drawn = {})
        : set(std::move(points)), style(std::move(drawn)) {}

    Outline outline() const { return {set.space, set.points}; }

    ShapeOptions shape_options(const Detail& detail) const {
        ShapeOptions options = stored_shape_options(detail, set.points.size());
        // Discs with no surface to lie in face the camera.
        const Vec3& forward = detail.camera.forward;
        if (style.discs && !style.plane && set.normals.empty())
            options.facing = {-forward.x(), -forward.y(), -forward.z()};
        return options;
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return make_points(request.builder, request.shared(set), style, request.traits.is_user_data,
                           request.options);
    }

    double triangle_count(double primitives, int sides) const {
        return primitives * (style.discs ? sides : static_cast<double>(unit_ball_mesh(sides).triangles.size()));
    }
    ExportedMesh take_mesh(const ExportRequest& request) const {
        return {.triangles = bead_mesh(set, request.sides, style.discs, style.plane.value_or(Vec3::UnitZ())),
                .closed = !style.discs,
                .smooth = !style.discs};
    }
    std::optional<ExportPart> take_points_or_lines(const ExportRequest& request) {
        for (const Plane& plane : request.cuts) cut_away(set, plane);
        return export_part(std::move(set));
    }
    void visit_stored(const PrimitiveVisitor& visitor) const { visitor.points(set, style); }
};

}  // namespace filigree
