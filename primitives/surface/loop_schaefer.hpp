// Loop and Schaefer's masks: the bicubic patch and the tangent patches of one quad.
#pragma once

#include <opensubdiv/far/topologyLevel.h>

#include <vector>

#include "primitives/surface/bezier.hpp"

namespace filigree {

/// Returns the patch of one face. `level` must hold quads only. An edge whose sharpness is still above zero is
/// treated as a boundary by the faces on both sides.
Patch loop_schaefer_patch(const OpenSubdiv::Far::TopologyLevel& level, const std::vector<Vec3>& positions,
                          int face);

}  // namespace filigree
