// How much of a surface superimposed curves fill.
#pragma once

#include <vector>

#include "primitives/curve/knit.hpp"

namespace filigree {

/// The length of the true curves on the surface, not of their chords.
double curve_length(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves);

double surface_area(const std::vector<Chart>& charts);

/// Length × width ÷ area. It counts overlaps twice, and so passes 1 while gaps remain.
inline double fill_rate(double length, double radius, double area) {
    return length * 2 * radius / area;
}

/// The share of the surface that lies within `radius` of a curve, to about 0.001.
double coverage(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double radius);

}  // namespace filigree
