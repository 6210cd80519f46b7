// Removes what lies above a plane, which is in the world, from stored geometry.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"
#include "primitives/solid/polyhedron.hpp"

namespace filigree {

/// The points whose centres do.
void cut_away(PointSet& set, const Plane& plane);

/// Strands end where their middles meet the plane.
void cut_away(Yarn& yarn, const Plane& plane, LabelKind kind);

/// With `closed`, each opening gets a flat face. The normals are dropped.
void cut_away(TriangleSet& set, const Plane& plane, LabelKind kind, bool closed);

}  // namespace filigree
