// Whether a surface has an inside.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

enum class Closure {
    open,
    closed,    ///< Every edge is matched, but the faces do not agree on which side is out.
    oriented,  ///< Every edge is matched by one that runs the other way.
};

/// Edges match by where they lie, so vertices need not be shared.
Closure closure_of(const TriangleSet& set);
Closure closure_of(const std::vector<Patch>& patches);

/// Turns all triangles over if they hold a negative volume.
void face_outwards(TriangleSet& set);

}  // namespace filigree
