// Cuts polygons into triangles.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

using TriangleSink = std::function<void(int, int, int)>;

/// For a polygon that may be concave, but whose outline does not touch itself. It uses up the ring of its
/// vertices' numbers.
void clip_ears(std::span<const Vec3> vertices, std::vector<int>& ring, const TriangleSink& add);

enum class PolygonCut {
    plain,    ///< The triangles are those of clip_ears().
    careful,  ///< Those would have overlapped, so others were found.
};

/// For any simple polygon, and for one whose outline touches itself, as where slits lead to holes.
PolygonCut cut_polygon(std::span<const Vec3> vertices, const std::vector<int>& ring, const TriangleSink& add);

}  // namespace filigree
