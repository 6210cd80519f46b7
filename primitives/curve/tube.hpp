// Yarn as closed shells of triangles, for 3D printing.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// Returns a closed, outward-facing shell for each strand, with mitred joints and round ends. A strand with
/// hairpin turns is split at them into separate shells. Shells overlap where strands cross, and slicers unite
/// them. The vertices take the yarn's labels if it has any, and otherwise `label_of` their strand.
TriangleSet tube_shells(const Yarn& yarn, int sides,
                        const std::function<std::uint32_t(const Strand&)>& label_of = {});

/// Returns an upper bound on the number of triangles that tube_shells would give.
double tube_triangle_bound(const Yarn& yarn, int sides);

}  // namespace filigree
