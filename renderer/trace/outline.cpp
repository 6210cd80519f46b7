#include "renderer/trace/outline.hpp"

#include "primitives/attractor/patch_grid.hpp"
#include "primitives/curve/strands.hpp"

namespace filigree {
namespace {

PointSet balls_along(const Yarn& yarn) {
    // So many vertices mark the yarn out well enough by themselves.
    constexpr std::size_t plenty = 1'000'000;
    const double longest_step = yarn.vertices.size() < plenty ? 32 : 1024;
    Buffer<Ball> balls = yarn.vertices;
    for (const Strand& strand : yarn.strands) {
        for (std::uint32_t i = strand.first; i + 1 < strand.first + strand.count; ++i) {
            const Ball &from = yarn.vertices[i], &to = yarn.vertices[i + 1];
            const Vec3 step = to.centre() - from.centre();
            if (step.norm() <= longest_step) continue;
            each_stop(from.centre(), to.centre(), longest_step, [&](double share) {
                if (share < 1)
                    balls.push_back(Frame().ball(from.centre() + share * step,
                                                 from.radius + share * (to.radius - from.radius)));
            });
        }
    }
    return {yarn.frame, std::move(balls), {}, {}};
}

PointSet balls_of(const DeepPatches& deep) {
    const bool limit = deep.iterations == limit_iterations;
    int coarse = 0;
    while (deep.patches.size() << (2 * coarse) < 100000 && (limit || coarse < deep.iterations)) ++coarse;
    PointSet set = patch_points(deep.patches, coarse, {});
    for (Ball& ball : set.points) {
        const double closing = std::ldexp(ball.radius, coarse - deep.iterations);
        ball.radius = limit ? 0.0F : static_cast<float>(deep.radius ? *deep.radius * set.frame.scale : closing);
    }
    if (limit || coarse < deep.iterations) {
        // The coarse grid leaves out the edges u = 0 and v = 0, which the deep one all but reaches.
        const int side = 1 << coarse;
        for (const Patch& patch : deep.patches) {
            for (int i = 0; i <= side; ++i) {
                const double t = static_cast<double>(i) / side;
                for (const Vec3& p : {patch.net(0, t), patch.net(t, 0)})
                    set.points.push_back(set.frame.ball(p, limit ? 0 : deep.radius.value_or(0)));
            }
        }
    }
    return set;
}

PointSet balls_of(const DeepAffine& deep) {
    const bool limit = deep.iterations == limit_iterations;
    const int depth = limit ? std::numeric_limits<int>::max() : deep.iterations;
    const auto radius_in = [&](const Affine& map, int above) {
        if (limit || deep.radius) return deep.radius.value_or(0);
        return deep.bounds.radius * spectral_norm(map.linear()) * deep.bounds.greatest_norm(depth - above);
    };
    const Frame frame =
        Frame::around(padded(placed_bounds(deep.system, deep.bounds), radius_in(deep.system.placement, 0)));
    const Vec3 start = starting_point(deep.system);
    constexpr double loosest_piece = 24;  // In the frame, where the whole has a radius of 1024 to 2048.

    Buffer<Ball> balls;
    for (const Piece& piece : split_into_pieces(deep.system, 20000, depth, 1e-9)) {
        const Affine map = deep.system.placement * piece.map;
        const double radius = radius_in(map, piece.depth);
        if (piece.depth == depth) {
            balls.push_back(frame.ball(map * start, radius));
        } else if (spectral_norm(map.linear()) * deep.bounds.radius * frame.scale < loosest_piece || !limit) {
            for (int corner = 0; corner < 8; ++corner)
                balls.push_back(
                    frame.ball(map * deep.bounds.box.corner(static_cast<Box::CornerType>(corner)), radius));
        } else {
            // The corners of a large piece's box lie far from it, and its own points tell better.
            for (const Vec3& point : deep.outermost) balls.push_back(frame.ball(map * point, radius));
        }
    }
    return {frame, std::move(balls), {}, {}};
}

PointSet balls_of(const SolidPieces& pieces) {
    const SolidSystem& solid = *pieces.solid;
    const Affine& placement = solid.system.placement;
    const std::size_t most = 200'000 / std::max(solid.start_corners.size(), solid.hull_corners.size());
    const bool by_size = pieces.pieces > 0;
    PointSet set;
    set.frame = Frame::around(mapped(placement, solid.box_of_iteration(1)));
    for (const Piece& piece : pieces.split(most)) {
        const Affine map = placement * solid.thickened(piece.map);
        const bool is_leaf = by_size ? pieces.pieces <= most : piece.depth == pieces.iterations;
        const double shrink =
            by_size || pieces.iterations < 0 ? 0 : solid.bounds.greatest_norm(pieces.iterations - piece.depth);
        const double radius =
            is_leaf ? 0 : solid.overhang * shrink * piece.norm * spectral_norm(placement.linear());
        for (const Vec3& corner : is_leaf ? solid.start_corners : solid.hull_corners)
            set.points.push_back(set.frame.ball(map * corner, radius));
    }
    return set;
}

}  // namespace

Outline::Outline(const Body& body) : body_(body) {
    const Geometry& geometry = body.geometry;
    if (const auto* points = std::get_if<PointSet>(&geometry)) {
        own_.frame = points->frame;
        balls_ = &points->points;
    } else if (const auto* triangles = std::get_if<TriangleSet>(&geometry)) {
        own_.frame = triangles->frame;
        balls_ = &triangles->vertices;
    } else if (const auto* yarn = std::get_if<Yarn>(&geometry)) {
        own_ = balls_along(*yarn);
    } else if (const auto* patches = std::get_if<DeepPatches>(&geometry)) {
        own_ = balls_of(*patches);
    } else if (const auto* pieces = std::get_if<SolidPieces>(&geometry)) {
        own_ = balls_of(*pieces);
    } else {
        own_ = balls_of(std::get<DeepAffine>(geometry));
    }
}

void Outline::thin() {
    Buffer<Ball> kept;
    for (const auto& [centre, radius] : extent(Mat3::Identity(), finest_extent_side).tips)
        kept.push_back(own_.frame.ball(centre, radius));
    if (kept.empty()) return;
    own_.points = std::move(kept);
    balls_ = &own_.points;
}

Extent Outline::extent(const Mat3& rotation, int side) const {
    Extent extent = extent_of(own_.frame, *balls_, {rotation, side, body_.framed});
    extent.measured = body_.measured;
    // A flat system is a flat figure, though its pieces have a thickness.
    if (body_.plane && std::holds_alternative<SolidPieces>(body_.geometry)) extent.witnesses.clear();
    const std::size_t stride = side == finest_extent_side ? 1 : body_.witnesses.size() / 16 + 1;
    for (std::size_t i = 0; i < body_.witnesses.size(); i += stride)
        extent.witnesses.emplace_back(rotation * body_.witnesses[i]);
    return extent;
}

}  // namespace filigree
