// Lays plane curves on a surface as yarn.
#pragma once

#include <vector>

#include "primitives/base/arrays.hpp"
#include "primitives/curve/plane_curve.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// A strand for each curve on each chart. Steps are split until their chords stay within `tolerance` radii of
/// the true curve, and further where a tube would show facets. The curves' corners stay sharp. A joined curve
/// is knitted once, and its vertices are labelled by chart.
Yarn knit(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double radius,
          double tolerance = 0.1);

/// For curves that leave the plane, and so lie on no surface.
Yarn space_yarn(const std::vector<PlaneCurve>& curves, const Affine& placement, double radius);

/// About how many segments knit would give, from a sample of the steps.
double estimate_segments(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves,
                         double radius);

}  // namespace filigree
