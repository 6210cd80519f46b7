// How much of a surface superimposed curves fill.
#pragma once

#include <vector>

#include "primitives/curve/knit.hpp"

namespace filigree {

/// Returns the total arc length of the curves as mapped onto the surface, not the length of their chords.
double curve_length(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves);

double surface_area(const std::vector<Chart>& charts);

/// Returns the yarn's length × width ÷ the surface's area. Overlaps count twice, so it can pass 1 while gaps
/// remain.
inline double fill_rate(double length, double radius, double area) {
    return length * 2 * radius / area;
}

/// With this many samples, coverage is good to about 0.001. Its error is at most 0.5 / √samples.
inline constexpr double full_coverage_samples = 700 * 700;

/// Returns a Monte Carlo estimate of the fraction of the surface's area that lies within `radius` of a curve.
double coverage(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double radius,
                double samples = full_coverage_samples);
/// The same for yarn that lies on the surface.
double coverage(const std::vector<Chart>& charts, const Yarn& yarn, double samples);

}  // namespace filigree
