// A mesh as people have it, mended into a surface with two sides, and with its sharp edges found.
#pragma once

#include <string>

#include "primitives/base/arrays.hpp"

namespace filigree {

using Triangle = std::array<std::uint32_t, 3>;
using Edge = std::array<std::uint32_t, 2>;

/// Each edge is in one triangle, or in two that agree on their winding, and each vertex is in one fan.
struct Manifold {
    std::vector<Vec3> points;
    std::vector<Triangle> triangles;
    std::vector<Edge> creases = {};  ///< None ends but at a boundary or at other creases.
    std::vector<Edge> boundary = {};
    std::vector<std::uint32_t> corners = {};  ///< Where a crease or a boundary turns sharply.
    std::vector<std::uint32_t> pinned =
        {};  ///< On open edges that are no boundary, but are to be joined to more.

    /// As long as twice the triangle's area.
    Vec3 area_normal(std::size_t t) const {
        const auto& [a, b, c] = triangles[t];
        return (points[b] - points[a]).cross(points[c] - points[a]);
    }
    double area() const;
};

inline constexpr std::uint32_t no_side = ~0U;

/// Side k of a triangle runs from its corner k to the next, and is numbered 3 × triangle + k.
inline std::uint32_t next_side(std::uint32_t side) {
    return side - side % 3 + (side + 1) % 3;
}

inline std::uint32_t start_of_side(const std::vector<Triangle>& triangles, std::uint32_t side) {
    return triangles[side / 3][side % 3];
}

/// For each side, the one across from it. Of more than two on an edge, none has one; `crowded` counts such
/// edges.
std::vector<std::uint32_t> opposite_sides(const std::vector<Triangle>& triangles,
                                          std::size_t* crowded = nullptr);

/// The points are in the set's frame. `repairs` gets a phrase for each kind of thing that was mended.
Manifold mended(const TriangleSet& set, std::vector<std::string>& repairs);

/// Fills in `creases` and `corners`. Ridges that noise has made are passed over, and so are all if they meet in
/// more than `most_junctions` places. So is each net of creases that is less than `least_extent` across.
void find_creases(Manifold& mesh, std::size_t most_junctions, double least_extent,
                  std::vector<std::string>& repairs);

}  // namespace filigree
