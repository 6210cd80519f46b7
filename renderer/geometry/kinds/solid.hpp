// The pieces of an affine attractor, each a copy of one solid.
#pragma once

#include "primitives/solid/solid_mesh.hpp"
#include "renderer/descent/solid_descent.hpp"
#include "renderer/geometry/kind.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {

struct SolidGeometry : SameInEveryView<SolidGeometry>, ExportedAsMesh {
    SolidPieces pieces;

    explicit SolidGeometry(SolidPieces all) : pieces(std::move(all)) {}

    Outline outline() const {
        const SolidSystem& solid = *pieces.solid;
        const Affine& placement = solid.system.placement;
        const std::size_t most =
            200'000 / std::max(solid.starts[0].corners.size(), solid.starts[0].hull_corners.size());
        const bool by_size = pieces.pieces > 0;
        PointSet set;
        set.space = LocalSpace::around(mapped(placement, solid.whole_box(pieces.keeps)));
        const auto add = [&](const Piece& piece, bool is_leaf) {
            const Affine map = placement * solid.thickened(piece.map);
            const double shrink = by_size || pieces.iterations < 0
                                      ? 0
                                      : solid.bounds.greatest_norm(pieces.iterations - piece.depth);
            const double radius =
                is_leaf ? 0 : solid.overhang * shrink * piece.norm * spectral_norm(placement.linear());
            const StartSolid& start = solid.starts[piece.set];
            for (const Vec3& corner : is_leaf ? start.corners : start.hull_corners)
                set.points.push_back(set.space.ball(map * corner, radius));
        };
        std::vector<Piece> kept;
        for (const Piece& piece : pieces.split(most, std::numeric_limits<int>::max(), &kept))
            add(piece, by_size ? pieces.pieces <= most : piece.depth == pieces.iterations);
        for (const Piece& piece : kept) add(piece, true);
        Outline result(std::move(set));
        // A flat system is a flat figure, though its pieces have a thickness.
        result.is_flat = solid.dimensions < 3;
        return result;
    }

    ShapeOptions shape_options(const Detail& detail) const {
        if (!follows_view(pieces)) return {detail.enclosing_role()};
        return {.role = detail.enclosing_role(),
                .largest_leaf = largest_leaf(detail, pieces.solid->system, pieces.solid->bounds)};
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return make_solid_descent(request.builder, pieces, request.options);
    }

    double triangle_count(double primitives, int sides) const {
        return primitives * solid_triangle_count(*pieces.solid, sides);
    }
    ExportedMesh take_mesh(const ExportRequest& request) const {
        auto [triangles, is_cut] = solid_mesh(pieces, request.cuts, request.sides);
        return {.triangles = std::move(triangles),
                .smooth = std::holds_alternative<Ellipsoid>(pieces.solid->starts[0].solid),
                .is_cut = is_cut};
    }
    static void visit_stored(const PrimitiveVisitor& /*visitor*/) {}
};

}  // namespace filigree
