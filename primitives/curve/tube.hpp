// Yarn as closed shells of triangles, for 3D printing.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// A closed, outward-facing shell for each strand, with mitred joints and round ends. A strand that turns back
/// has one for each leg. Shells overlap where strands cross, and slicers unite them. The vertices have the
/// yarn's labels, or else their strand's.
TriangleSet tube_shells(const Yarn& yarn, int sides,
                        const std::function<std::uint32_t(const Strand&)>& label_of = {});

/// No fewer than the triangles that tube_shells would give.
double tube_triangle_bound(const Yarn& yarn, int sides);

}  // namespace filigree
