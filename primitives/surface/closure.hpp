// Tests whether a surface is closed (watertight) and consistently oriented.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

enum class Closure {
    open,
    closed,    ///< Every edge is matched, but the faces do not agree on which side is out.
    oriented,  ///< Every edge is matched by one that runs the other way.
};

/// Classifies a surface by pairing up its edges. They are matched by position, so vertices need not be shared.
Closure closure_of(const TriangleSet& set);
Closure closure_of(const std::vector<Patch>& patches);

/// Whether the mesh's signed volume is not negative.
bool faces_outwards(const TriangleSet& set);

/// Reverses the winding and the normals of all triangles if the mesh's signed volume is negative.
void face_outwards(TriangleSet& set);

}  // namespace filigree
