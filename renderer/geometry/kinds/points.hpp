// Stored points, each drawn as a sphere or a disc.
#pragma once

#include "primitives/solid/cut_away.hpp"
#include "primitives/solid/solid_mesh.hpp"
#include "renderer/density/unseen.hpp"
#include "renderer/geometry/kind.hpp"
#include "renderer/shapes/points.hpp"

namespace filigree {

struct PointsGeometry {
    PointSet set;
    BeadStyle style;
    Buffer<double> times;  ///< For each point, the value by which it is revealed; or empty.
    /// The points after the first that begin an orbit. Without `times`, each orbit is revealed by its own
    /// shares.
    Buffer<std::uint32_t> breaks;

    explicit PointsGeometry(PointSet points, BeadStyle drawn = {})
        : set(std::move(points)), style(std::move(drawn)) {}

    Outline outline() const { return {set.space, set.points}; }

    static Refinement refinement(const Detail& detail) { return {.reveal = detail.reveal}; }
    std::optional<PointsGeometry> refined(const Refinement& refinement, const GeometryTraits& /*traits*/,
                                          const Warn& /*warn*/) const {
        if (refinement.reveal.shows_all()) return std::nullopt;
        return PointsGeometry(revealed(set, times, breaks, refinement.reveal), style);
    }

    ShapeOptions shape_options(const Detail& detail) const {
        ShapeOptions options = stored_shape_options(detail, set.points.size());
        // Discs with no surface to lie in face the camera.
        const Vec3& forward = detail.camera.forward;
        if (style.discs && !style.plane && set.normals.empty())
            options.facing = {-forward.x(), -forward.y(), -forward.z()};
        return options;
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        if (set.points.empty()) return make_empty(set.space);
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
