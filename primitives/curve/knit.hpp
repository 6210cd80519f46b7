// Lays plane curves on a surface as yarn.
#pragma once

#include <vector>

#include "primitives/base/arrays.hpp"
#include "primitives/curve/plane_curve.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// Maps the curves onto the charts, giving a strand for each curve on each chart. Steps are split until their
/// chords stay within `tolerance` × `radius` of the true curve, and further where a tube would show facets. The
/// curves' corners stay sharp. A joined curve, which runs from chart to chart, is mapped only once, and its
/// vertices are labelled by chart. If `places` is given, it receives each vertex's place in its chart's square.
Yarn knit(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double radius,
          double tolerance = 0.1, Buffer<Vec2>* places = nullptr);

/// Makes yarn from three-dimensional curves, which lie on no surface. `placement` maps them to world space.
Yarn space_yarn(const std::vector<PlaneCurve>& curves, const Affine& placement, double radius);

/// About how many segments knit would give, from a sample of the steps.
double estimate_segments(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves,
                         double radius);

}  // namespace filigree
