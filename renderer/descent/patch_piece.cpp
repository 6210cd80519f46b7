#include "renderer/descent/patch_piece.hpp"

namespace filigree {
namespace {

/// A bound on the magnitude of a Bézier net's values: that of its longest control point, since the net lies in
/// their convex hull.
double longest(const BezierNet& net) {
    double most = 0;
    for (const Vec3& point : net.points) most = std::max(most, point.squaredNorm());
    return std::sqrt(most);
}

PatchPiece bound_piece(const BezierNet& net, std::uint32_t patch, const ParameterBox& range) {
    const double scale = 1 / (range.high.x() - range.low.x());
    const BezierNet by_u = net.derivative_u();
    const BezierNet by_v = net.derivative_v();
    PatchPiece piece{patch,
                     range,
                     net.bounds(),
                     net.jet(0.5, 0.5),
                     scale * Vec2(longest(by_u), longest(by_v)),
                     square(scale) * Vec3(longest(by_u.derivative_u()), longest(by_u.derivative_v()),
                                          longest(by_v.derivative_v()))};
    piece.middle.along_u *= scale;
    piece.middle.along_v *= scale;
    for (const Vec2& at : {Vec2(0, 0), Vec2(0, 1), Vec2(1, 0), Vec2(1, 1), Vec2(0.5, 0.5)}) {
        const Jet jet = net.jet(at.x(), at.y());
        piece.diagonal = std::max({piece.diagonal, scale * (jet.along_u + jet.along_v).norm(),
                                   scale * (jet.along_u - jet.along_v).norm()});
    }
    return piece;
}

void split(const BezierNet& net, std::uint32_t patch, const ParameterBox& range, int level,
           std::vector<PatchPiece>& pieces) {
    if (level == 0) {
        pieces.push_back(bound_piece(net, patch, range));
        return;
    }
    const std::array<BezierNet, 4> quarters = net.quarters();
    for (int q = 0; q < 4; ++q) {
        const Vec2 low = range.low + range.half().cwiseProduct(Vec2(q >= 2 ? 1 : 0, q % 2));
        split(quarters[q], patch, {low, low + range.half()}, level - 1, pieces);
    }
}

}  // namespace

void split_patch(const BezierNet& net, std::uint32_t patch, int level, std::vector<PatchPiece>& pieces) {
    split(net, patch, {Vec2::Zero(), Vec2::Ones()}, level, pieces);
}

}  // namespace filigree
