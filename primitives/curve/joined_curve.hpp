// One closed, evenly spaced thread over all the charts that touch.
#pragma once

#include "primitives/curve/plane_curve.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// The curves that have a closed form. Hilbert's is Moore's.
inline constexpr std::array joinable_curves{"hilbert", "moore", "sierpinski"};

/// Each tile of a chart gets a loop, and the loops are spliced along a spanning tree. A chart of the mean area
/// has about the steps of `order`. There is a strand for each connected part.
PlaneCurve joined_curve(const std::vector<Chart>& charts, const std::string& name, int order);

}  // namespace filigree
