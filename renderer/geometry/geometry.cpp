#include "renderer/geometry/geometry.hpp"

#include "primitives/curve/strands.hpp"
#include "primitives/mesh/face_labels.hpp"
#include "primitives/solid/cut_away.hpp"
#include "primitives/surface/closure.hpp"

namespace filigree {

bool Geometry::is_endless() const {
    return std::holds_alternative<FloorGeometry>(kind_);
}

bool Geometry::is_shadow_catcher() const {
    return is_endless() && std::get<FloorGeometry>(kind_).shadow_only;
}

double Geometry::level(const Similarity& placement, double floor_level) const {
    return std::get<FloorGeometry>(kind_).height_in_world(placement, floor_level);
}

Outline Geometry::outline() const {
    Outline result = std::visit([](const auto& kind) { return kind.outline(); }, kind_);
    result.hints = traits_.framing;
    result.is_user_data = traits_.is_user_data;
    return result;
}

Refinement Geometry::refinement(const Detail& detail) const {
    return std::visit([&](const auto& kind) { return kind.refinement(detail); }, kind_);
}

std::optional<Geometry> Geometry::refined(const Refinement& refinement, const Warn& warn) const {
    const auto refine = [&](const auto& kind) -> std::optional<Geometry> {
        auto other = kind.refined(refinement, traits_, warn);
        if (!other) return std::nullopt;
        return Geometry(std::move(*other), traits_);
    };
    return std::visit(refine, kind_);
}

ShapeOptions Geometry::shape_options(const Detail& detail) const {
    return std::visit([&](const auto& kind) { return kind.shape_options(detail); }, kind_);
}

std::shared_ptr<const Shape> Geometry::make_shape(const BvhBuilder& builder, const ShapeOptions& options,
                                                  const Detail& detail) const {
    const ShapeRequest request{builder, options, detail, traits_, shared_from_this()};
    return std::visit([&](const auto& kind) { return kind.make_shape(request); }, kind_);
}

double Geometry::triangle_count(double primitives, int sides) const {
    return std::visit([&](const auto& kind) { return kind.triangle_count(primitives, sides); }, kind_);
}

ExportedMesh Geometry::take_mesh(std::span<const Plane> cuts, int sides) {
    // The kind is moved out first, so that its arrays are freed before the mesh is cut.
    ExportedMesh mesh = [&] {
        GeometryKind taken = std::move(kind_);
        return std::visit([&](auto& kind) { return kind.take_mesh({traits_, cuts, sides}); }, taken);
    }();
    if (!mesh.is_cut && !cuts.empty()) {
        if (!mesh.closed) mesh.closed = closure_of(mesh.triangles) != Closure::open;
        for (const Plane& plane : cuts) cut_away(mesh.triangles, plane, traits_.label_kind, *mesh.closed);
    }
    if (traits_.label_kind != LabelKind::index && mesh.triangles.vertex_labels.empty())
        split_between_labels(mesh.triangles);
    return mesh;
}

std::optional<ExportPart> Geometry::take_points_or_lines(std::span<const Plane> cuts) {
    return std::visit([&](auto& kind) { return kind.take_points_or_lines({traits_, cuts, 0}); }, kind_);
}

void Geometry::visit_stored(const PrimitiveVisitor& visitor) const {
    std::visit([&](const auto& kind) { kind.visit_stored(visitor); }, kind_);
}

RevealedMeasures Geometry::measure_revealed(const Window& reveal) const {
    RevealedMeasures measures;
    const std::optional<Geometry> part = refined({.reveal = reveal}, [](const std::string&) {});
    (part ? *part : *this)
        .visit_stored({.points = [&](const PointSet& set,
                                     const BeadStyle& /*style*/) { measures.beads = set.points.size(); },
                       .yarn =
                           [&](const Yarn& yarn, StrandLabel /*label*/) {
                               measures = {0, yarn.segment_count(), yarn_length(yarn)};
                           }});
    return measures;
}

}  // namespace filigree
