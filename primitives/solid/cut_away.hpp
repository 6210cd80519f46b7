// Clips stored geometry by a world-space plane, removing what lies on the side that its normal points to.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"
#include "primitives/solid/polyhedron.hpp"

namespace filigree {

/// Removes the points whose centres lie above the plane.
void cut_away(PointSet& set, const Plane& plane);

/// Removes the parts of strands above the plane. A strand ends where its centre line meets the plane.
void cut_away(Yarn& yarn, const Plane& plane, LabelKind kind);

/// Removes the parts of triangles above the plane. With `closed`, each opening gets a flat cap. The vertex
/// normals are dropped.
void cut_away(TriangleSet& set, const Plane& plane, LabelKind kind, bool closed);

}  // namespace filigree
