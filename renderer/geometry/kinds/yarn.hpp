// Round tubes along polylines.
#pragma once

#include "primitives/curve/strands.hpp"
#include "primitives/curve/tube.hpp"
#include "primitives/solid/cut_away.hpp"
#include "renderer/density/unseen.hpp"
#include "renderer/geometry/kind.hpp"
#include "renderer/shapes/yarn.hpp"

namespace filigree {

struct YarnGeometry {
    Yarn yarn;
    /// The member of Strand that gives the label, if the vertices have none.
    StrandLabel strand_label = &Strand::chart;

    Outline outline() const {
        // Long segments get extra balls along them, but with this many vertices few extra ones are needed.
        constexpr std::size_t plenty = 1'000'000;
        const double longest_step = yarn.vertices.size() < plenty ? 32 : 1024;
        Buffer<Ball> balls = yarn.vertices;
        for (const Strand& strand : yarn.strands) {
            for (std::uint32_t i = strand.first; i + 1 < strand.first + strand.count; ++i) {
                const Ball &from = yarn.vertices[i], &to = yarn.vertices[i + 1];
                const Vec3 step = to.centre() - from.centre();
                if (step.norm() <= longest_step) continue;
                subdivide_segment(from.centre(), to.centre(), longest_step, [&](double share) {
                    if (share < 1)
                        balls.push_back(LocalSpace().ball(from.centre() + share * step,
                                                          from.radius + share * (to.radius - from.radius)));
                });
            }
        }
        return Outline({yarn.space, std::move(balls), {}, {}});
    }

    static Refinement refinement(const Detail& detail) { return {.reveal = detail.reveal}; }
    std::optional<YarnGeometry> refined(const Refinement& refinement, const GeometryTraits& traits,
                                        const Warn& /*warn*/) const {
        if (refinement.reveal.shows_all()) return std::nullopt;
        return YarnGeometry{revealed(yarn, traits.label_kind, refinement.reveal), strand_label};
    }

    ShapeOptions shape_options(const Detail& detail) const {
        ShapeOptions options = stored_shape_options(detail, yarn.vertices.size());
        // A WideBvh does not find where a ray that travels inside the yarn leaves it.
        if (detail.role == ShapeRole::solid) options.wide_bvh = false;
        return options;
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        if (yarn.strands.empty()) return make_empty(yarn.space);
        const auto shape_of = [&](const Yarn& traced) {
            return make_yarn(request.builder, traced, request.traits.label_kind, strand_label, request.options);
        };
        // A user's line may retrace itself many times, so it is thinned. With few vertices the overlaps cost
        // little.
        constexpr std::size_t most_kept_whole = 20'000;
        const bool thins = request.traits.is_user_data && !request.options.see_through &&
                           yarn.vertices.size() > most_kept_whole;
        return thins ? shape_of(thinned(yarn)) : shape_of(yarn);
    }

    double triangle_count(double /*primitives*/, int sides) const { return tube_triangle_bound(yarn, sides); }
    ExportedMesh take_mesh(const ExportRequest& request) const {
        ExportedMesh mesh{
            .triangles =
                tube_shells(yarn, request.sides, [this](const Strand& strand) { return strand.*strand_label; }),
            .closed = true,
            .smooth = true};
        for (const Ball& vertex : yarn.vertices)
            mesh.thinnest = std::min(mesh.thinnest, 2 * vertex.radius / yarn.space.scale);
        return mesh;
    }
    std::optional<ExportPart> take_points_or_lines(const ExportRequest& request) {
        for (const Plane& plane : request.cuts) cut_away(yarn, plane, request.traits.label_kind);
        return export_part(std::move(yarn), strand_label);
    }
    void visit_stored(const PrimitiveVisitor& visitor) const { visitor.yarn(yarn, strand_label); }
};

}  // namespace filigree
