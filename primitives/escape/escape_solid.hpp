// Finds where an escape-time solid lies.
#pragma once

#include "primitives/base/work_meter.hpp"
#include "primitives/escape/march.hpp"

namespace filigree {

struct EscapeSolid {
    EscapeSystem system;
    std::optional<int> iterations;  ///< Without it, there are as many as can be seen.
    Box bounds = {};                ///< It holds the solid with room to spare.
    /// Points of the surface, as it is seen from six sides.
    std::vector<Vec3> surface = {};
    /// The range of the trap over those, without the extremes.
    std::array<double, 2> traps{0, 1};
    bool traps_are_logarithmic = false;
    bool is_dust = false;          ///< Whether it is so sparse that nearly all rays pass through it.
    bool reaches_bailout = false;  ///< Whether it is cut off there.

    /// How far through `traps` a value lies.
    double trap_share(double trap) const {
        return traps_are_logarithmic ? std::log(trap / traps[0]) / std::log(traps[1] / traps[0])
                                     : (trap - traps[0]) / (traps[1] - traps[0]);
    }
    double size() const { return bounds.diagonal().norm(); }
    int iterations_at(double tolerance) const { return iterations.value_or(iterations_for(tolerance, size())); }
};

/// Throws an InputError without a Location if every orbit escapes, or hardly any does.
EscapeSolid escape_solid(EscapeSystem system, std::optional<int> iterations, WorkMeter& meter);

/// Calls `take(i, distance, trap)` for each of `count` points, in parallel. `point(i)` gives the points.
void estimate_all(const EscapeSystem& system, int iterations, double tolerance, std::size_t count,
                  const std::function<Vec3(std::size_t)>& point,
                  const std::function<void(std::size_t, double, double)>& take);

}  // namespace filigree
