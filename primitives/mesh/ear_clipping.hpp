// Cuts polygons into triangles.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

using TriangleSink = std::function<void(int, int, int)>;

/// Triangulates a polygon by ear clipping. It may be concave, but its outline must not touch itself. `ring`
/// lists its indices into `vertices`, and is consumed.
void clip_ears(std::span<const Vec3> vertices, std::vector<int>& ring, const TriangleSink& add);

enum class PolygonCut {
    plain,    ///< The triangles are those of clip_ears().
    careful,  ///< The triangles of clip_ears() overlapped, so an exact method was used.
};

/// Triangulates any simple polygon, or one whose outline touches itself, as where slits lead to holes. Returns
/// which method was used.
PolygonCut cut_polygon(std::span<const Vec3> vertices, const std::vector<int>& ring, const TriangleSink& add);

}  // namespace filigree
