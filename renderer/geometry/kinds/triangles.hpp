// A mesh of triangles.
#pragma once

#include "renderer/geometry/kind.hpp"
#include "renderer/shapes/triangles.hpp"

namespace filigree {

struct TrianglesGeometry : SameInEveryView<TrianglesGeometry>, ExportedAsMesh {
    TriangleSet set;
    /// Whether the triangles bound a solid if they form a closed mesh. It is false for the pieces of an
    /// attractor.
    bool may_enclose;

    TrianglesGeometry(TriangleSet triangles, bool encloses)
        : set(std::move(triangles)), may_enclose(encloses) {}

    Outline outline() const { return {set.space, set.vertices}; }

    ShapeOptions shape_options(const Detail& detail) const {
        const bool is_solid = may_enclose && detail.enclosing_role() == ShapeRole::solid;
        return {.role = is_solid ? ShapeRole::solid : ShapeRole::surface, .see_through = detail.see_through};
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return make_triangles(request.builder, request.shared(set), request.traits.label_kind, request.options);
    }

    static double triangle_count(double primitives, int /*sides*/) { return primitives; }
    ExportedMesh take_mesh(const ExportRequest& /*request*/) {
        const bool smooth = !set.normals.empty();
        return {.triangles = std::move(set),
                .closed = may_enclose ? std::nullopt : std::optional(false),
                .smooth = smooth};
    }
    void visit_stored(const PrimitiveVisitor& visitor) const { visitor.triangles(set); }
};

}  // namespace filigree
