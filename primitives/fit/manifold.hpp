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

    /// As long as twice the triangle's area.
    Vec3 area_normal(std::size_t t) const {
        const auto& [a, b, c] = triangles[t];
        return (points[b] - points[a]).cross(points[c] - points[a]);
    }
    double area() const;
};

/// The points are in the set's frame. `repairs` gets a phrase for each kind of thing that was mended.
Manifold mended(const TriangleSet& set, std::vector<std::string>& repairs);

/// Fills in `creases` and `corners`. Ridges that noise has made are passed over, and so are all if they meet in
/// more than `most_junctions` places.
void find_creases(Manifold& mesh, std::size_t most_junctions, std::vector<std::string>& repairs);

}  // namespace filigree
