#include "renderer/descent/fanout.hpp"

namespace filigree {

Fanout make_fanout(const AffineSystem& system, int depth, const Vec3& half_box, const Vec3* point) {
    const std::vector<Piece> pieces = split_into_pieces(system, 1U << 20U, depth, -1);
    Fanout fanout((pieces.size() + fanout_lanes - 1) / fanout_lanes);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        FanoutBlock& block = fanout[i / fanout_lanes];
        const std::size_t lane = i % fanout_lanes;
        Piece& child = block.children[lane] = pieces[i];
        if (point != nullptr) {
            child.map.translation() = child.map * *point;
            child.map.linear().setZero();
            child.norm = 0;
        }
        const Vec3 half = child.map.linear().cwiseAbs() * half_box;
        for (int axis = 0; axis < 3; ++axis) {
            block.centre[axis][lane] = static_cast<float>(child.map.translation()[axis]);
            block.half[axis][lane] = static_cast<float>(half[axis]);
        }
        block.radius[lane] = static_cast<float>(child.norm);
        block.used |= 1U << lane;
    }
    return fanout;
}

}  // namespace filigree
