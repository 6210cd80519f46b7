// Builds one closed, evenly spaced space-filling curve that runs over all the charts that touch.
#pragma once

#include "primitives/curve/plane_curve.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// The curves that can be drawn as a closed loop. "hilbert" is drawn as its closed variant, the Moore curve.
inline constexpr std::array joinable_curves{"hilbert", "moore", "sierpinski"};

/// Divides the charts into tiles, fills each tile with a closed loop, and splices the loops together along a
/// spanning tree. A chart of average area gets about as many steps as the plain curve of `order` has. The
/// result has one strand for each connected part of the surface.
PlaneCurve joined_curve(const std::vector<Chart>& charts, const std::string& name, int order);

}  // namespace filigree
