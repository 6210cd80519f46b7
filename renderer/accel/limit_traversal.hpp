// Descends the limit of an affine system, by taking the ray into each piece's own coordinates.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "renderer/accel/descent_query.hpp"

namespace filigree {

/// A piece is drawn as its ball once its radius is down to base + slope × its distance from the eye.
struct LeafRule {
    Vec3 camera;  ///< In local space.
    double base, slope;
};

/// There every piece has the same children, so one small table is the whole tree, and stays in the cache. It
/// needs has_avx2(), and knows nothing of a ray inside a ball.
class LimitTraversal {
public:
    static constexpr std::size_t most_maps = 64;
    /// With these, a system reaches the end of double precision within the levels.
    static constexpr double least_ratio = 0.01, greatest_ratio = 0.75;
    /// Under maps that squash by more, the boxes in a flattened piece are of little use.
    static constexpr double least_roundness = 0.5;
    static constexpr std::size_t most_levels = 144;

    /// A piece, which is the image of the unit ball.
    struct Part {
        Vec3 centre;
        double size, inverse_size;
        Mat3 turn, back;  ///< The map over its size, and the inverse of that. They may mirror and stretch.
        bool is_turned, is_diagonal;
        int first;  ///< The outermost of its maps.

        Part(const Piece& piece, bool stretched);
    };

    /// The attractor lies in the unit ball, and in ±`half_box`. Unless it is `stretched`, all maps are
    /// similarities.
    LimitTraversal(const AffineSystem& system, const Vec3& half_box, bool stretched);

    /// `top` is in local space. A negative label is taken from the first child.
    void descend(const Part& top, int label, const LeafRule& rule, DescentQuery& query) const;

    struct alignas(32) Block {
        using Floats = std::array<float, 8>;
        std::array<Floats, 3> near, far, centre;
        Floats size;
    };
    /// The pieces some levels down, from near to far for one octant of directions.
    struct Table {
        std::vector<Block> blocks;
        std::vector<Part> parts;
        double least_size = 1, greatest_size = 0;
        double least_width = 1;  ///< The least that any of the parts scales a length by.
    };
    struct Tables {
        std::vector<std::array<Table, 8>> by_stride;
        std::optional<double> common_size;
        bool stretched;
        float nesting;  ///< How many times its size the balls of all the pieces within a piece may reach.
        bool diagonal;  ///< Whether all maps are.
        std::array<float, 3> half_box;
        bool turns = false;  ///< Whether a box is turned off the axes.
        double overhang;     ///< How far a ball reaches out of its parents' boxes, as a share of its radius.
    };

private:
    Tables tables_;
};

}  // namespace filigree
