// Repairs an arbitrary triangle mesh into an oriented manifold, and finds its sharp edges.
#pragma once

#include <string>

#include "primitives/base/arrays.hpp"

namespace filigree {

using Triangle = std::array<std::uint32_t, 3>;
using Edge = std::array<std::uint32_t, 2>;

/// An oriented manifold mesh: each edge is in one triangle, or in two that agree on their winding, and the
/// triangles at each vertex form a single fan.
struct Manifold {
    std::vector<Vec3> points;
    std::vector<Triangle> triangles;
    /// The sharp edges. A chain of them ends only at a boundary or at other creases.
    std::vector<Edge> creases = {};
    std::vector<Edge> boundary = {};
    std::vector<std::uint32_t> corners = {};  ///< Where a crease or a boundary turns sharply.
    /// Vertices that must stay fixed, because they lie on open edges where more geometry will be attached.
    /// Those edges are not in `boundary`.
    std::vector<std::uint32_t> pinned = {};

    /// Returns the normal of triangle t, with a length of twice its area.
    Vec3 area_normal(std::size_t t) const {
        const auto& [a, b, c] = triangles[t];
        return (points[b] - points[a]).cross(points[c] - points[a]);
    }
    double area() const;
};

inline constexpr std::uint32_t no_side = ~0U;

/// Returns the next side (half-edge) of the same triangle. Side k of a triangle runs from its corner k to the
/// next corner, and is numbered 3 × triangle + k.
inline std::uint32_t next_side(std::uint32_t side) {
    return side - side % 3 + (side + 1) % 3;
}

inline std::uint32_t start_of_side(const std::vector<Triangle>& triangles, std::uint32_t side) {
    return triangles[side / 3][side % 3];
}

/// Returns the opposite half-edge of each side, or `no_side` on a boundary. Sides on an edge of more than two
/// triangles also get `no_side`, and the number of such edges is added to `crowded`.
std::vector<std::uint32_t> opposite_sides(const std::vector<Triangle>& triangles,
                                          std::size_t* crowded = nullptr);

/// Repairs `set` into a manifold, whose points are in the set's local space. `repairs` gets a phrase for each
/// kind of repair that was made.
Manifold mended(const TriangleSet& set, std::vector<std::string>& repairs);

/// Fills in `creases` and `corners`. It ignores ridges that are only noise, and connected networks of creases
/// that are less than `least_extent` across. If creases meet at more than `most_junctions` vertices, all of
/// them are dropped, and `repairs` says so.
void find_creases(Manifold& mesh, std::size_t most_junctions, double least_extent,
                  std::vector<std::string>& repairs);

}  // namespace filigree
