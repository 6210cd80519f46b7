// Measures how much room a surface leaves for weaving yarn of some thickness.
#pragma once

#include "primitives/curve/plane_curve.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// What weaving needs to know of a surface at one place.
struct SurfaceFrame {
    Vec3 normal;  ///< A unit vector, or zero where the chart is singular.
    /// The least factor by which the chart stretches a length there: the smaller singular value of its
    /// Jacobian.
    double narrowest;
};

SurfaceFrame surface_frame(const Chart& chart, const Vec2& at);

/// Crowding is the yarn's radius divided by the largest that could be woven.
class Crowding {
public:
    /// The curves must have their sharp corners. `cross` says whether different orders cross one another, and
    /// so need room to pass from over to under. Sierpiński's orders meet less often, and need less.
    Crowding(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, bool cross);

    /// The largest radius that suits at least half of the surface.
    double largest_radius() const { return usual_narrowest_ / in_square_; }
    /// The largest radius at a place.
    double largest_radius(const SurfaceFrame& frame) const {
        return (is_even_ ? 1 : frame.narrowest) / in_square_;
    }

private:
    bool is_even_;  // Whether the curves are evenly spaced on the surface, as joined ones are, and not in the
                    // square.
    double in_square_ = 0;  // The crowding of a radius of 1 where a chart keeps lengths.
    double usual_narrowest_ = 1;
};

}  // namespace filigree
