// Traces the limit set of an affine system, by transforming the ray into each piece's own coordinates.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "renderer/accel/descent_query.hpp"

namespace filigree {

/// A piece is drawn as its ball once its radius is down to base + slope × its distance from the camera.
struct LeafRule {
    Vec3 camera;  ///< In local space.
    double base, slope;
};

/// In its own coordinates every piece has the same children, so one small table serves as the whole BVH, and
/// stays in the cache. The traversal needs has_avx2(), and does not handle rays that start inside a ball.
class LimitTraversal {
public:
    static constexpr std::size_t most_maps = 64;
    /// The range of contraction ratios that the maps may have. Within it, pieces shrink to the limit of double
    /// precision in at most `most_levels` levels.
    static constexpr double least_ratio = 0.01, greatest_ratio = 0.75;
    /// The least ratio of a map's smallest singular value to its largest. Under maps that squash by more, the
    /// boxes in a flattened piece cull too little.
    static constexpr double least_roundness = 0.5;
    static constexpr std::size_t most_levels = 144;

    /// A piece, which is the image of the unit ball.
    struct Part {
        Vec3 centre;
        double size, inverse_size;
        /// The map's linear part divided by `size`, and its inverse. They may mirror and stretch.
        Mat3 turn, back;
        bool is_turned, is_diagonal;
        int first;  ///< The index of the outermost map in the piece's composition.

        Part(const Piece& piece, bool stretched);
    };

    /// The attractor must lie in the unit ball, and in ±`half_box`. `stretched` must be true unless all the
    /// maps are similarities.
    LimitTraversal(const AffineSystem& system, const Vec3& half_box, bool stretched);

    /// Traces the query's ray through the piece `top`, which is in local space. Hits get `label`, or if that is
    /// negative, the index of the first map below `top` on the way to the hit.
    void descend(const Part& top, int label, const LeafRule& rule, DescentQuery& query) const;

    struct alignas(32) Block {
        using Floats = std::array<float, 8>;
        std::array<Floats, 3> near, far, centre;
        Floats size;
    };
    /// A piece's descendants a fixed number of levels (the stride) down, sorted from near to far for one octant
    /// of ray directions.
    struct Table {
        std::vector<Block> blocks;
        std::vector<Part> parts;
        double least_size = 1, greatest_size = 0;
        double least_width = 1;  ///< The smallest factor by which any of the parts scales a length.
    };
    struct Tables {
        std::vector<std::array<Table, 8>> by_stride;
        std::optional<double> common_size;
        bool stretched;
        float nesting;  ///< The balls of all of a piece's descendants lie within this multiple of its radius.
        bool diagonal;  ///< Whether every map's matrix is diagonal.
        std::array<float, 3> half_box;
        bool turns = false;  ///< Whether some map turns the attractor's box off the axes.
        /// How far a drawn ball may stick out of its ancestors' boxes, as a share of its radius.
        double overhang;
    };

private:
    Tables tables_;
};

}  // namespace filigree
