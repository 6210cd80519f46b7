// Makes a closed mesh of an escape-time solid, for export.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/escape/escape_solid.hpp"

namespace filigree {

/// The mesh of the solid's image under `placement`, from `cells` cells along its longest side. Every edge is in
/// two triangles. If `label_of` is set, it gives each vertex a label from its trap. Returns nothing if there
/// are more than `most_triangles`.
std::optional<TriangleSet> escape_mesh(const EscapeSolid& solid, const Affine& placement, int cells,
                                       double most_triangles,
                                       const std::function<std::uint32_t(double)>& label_of, WorkMeter& meter);

}  // namespace filigree
