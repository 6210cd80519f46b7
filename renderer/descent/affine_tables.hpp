// The tables that stand for the BVH of an affine attractor. In its own coordinates every piece has the same
// descendants, so a few small trees serve at every depth, and stay in the cache.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "renderer/accel/wide_bvh.hpp"

namespace filigree {

/// Whether the matrix takes each axis to an axis.
bool keeps_axes(const Mat3& matrix);

struct AffineTables {
    /// A descendant of a piece.
    struct alignas(64) Part {
        std::array<std::array<double, 4>, 3> rows;  ///< Its map, with the translation as the last column.
        double norm;                                ///< No less than the map's spectral norm.
        int depth, first, set;                      ///< As in Piece.

        explicit Part(const Piece& piece);
    };

    /// Eight children, each within a box and within a ball. A child is the index of a node, or that of a part
    /// with `is_part` added.
    struct Node : WideBvh::Node {
        std::array<WideBvh::Floats, 3> centre;
        WideBvh::Floats radius;
    };
    static constexpr std::int32_t is_part = std::numeric_limits<std::int32_t>::min();

    /// The attractor must lie in the unit ball, and in ±`half_box`, and hold `start`.
    AffineTables(const BvhBuilder& builder, const AffineSystem& system, const Vec3& half_box,
                 const Vec3& start);

    std::vector<Node> nodes;
    std::vector<Part> parts;

    /// Each table is a tree of parts that together make a piece. The first has the maps themselves, and each
    /// one after it is finer. These hold an element for each table.
    static constexpr std::size_t most_tables = 8;
    std::vector<std::array<std::int32_t, most_tables>> roots;  ///< Each set has its own trees.
    /// The least and the greatest factor by which any of its parts changes a length.
    std::array<double, most_tables> least_stretches{}, greatest_norms{};
    /// The least relative size of any piece that the table passes over on the way to its parts, or -1 if there
    /// is no such table. A table must not pass over a piece that would be drawn.
    std::array<float, most_tables> least_skipped{};
    std::array<std::int32_t, most_tables> depths{};  ///< The greatest depth of its parts.

    /// The first table's two factors, to the powers 0 to 3.
    std::array<double, 4> least_stretch_powers{}, greatest_norm_powers{};
    bool turns =
        false;  ///< Whether boxes fit pieces loosely, because a map turns the axes or there are several sets.
    /// The attractor's convex hull reaches at least this far from the origin along each axis, or in every
    /// direction if the maps turn. It is negative if the origin may lie outside.
    double reach = 0;
    /// The balls of all of a piece's descendants lie within this multiple of its radius.
    float nesting = 1;
};

}  // namespace filigree
