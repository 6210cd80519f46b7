// Curves in the square [-1, 1]², and Hilbert's and Sierpiński's curves as built by Wirth's recursive patterns.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "primitives/base/arrays.hpp"

namespace filigree {

inline constexpr int max_order = 12;

/// One order of a curve.
struct PlaneCurve {
    std::vector<Vec2> points;  ///< One strand after another. A closed one repeats its first point at its end.
    std::vector<Strand> strands = {};
    /// The z of each point if the curve leaves the plane, and otherwise empty.
    std::vector<double> heights = {};
    /// For each strand, identifiers of the junctions at its two ends. It is empty if no strands meet.
    std::vector<std::array<std::uint32_t, 2>> joints = {};
    std::size_t pieces = 1;  ///< The number of connected components.
    double fresh_share = 1;  ///< The fraction of the steps that do not retrace another step.
    /// For a curve that runs from chart to chart, the chart of each point. Otherwise it is empty, and each
    /// chart gets its own copy of the curve.
    std::vector<std::uint32_t> charts = {};
    /// How many times the curve crosses from one chart to another. The point on the border is stored twice,
    /// once for each chart, with no step between the two.
    std::size_t chart_crossings = 0;
    /// For each strand, the factor on its radius; or empty if all are 1.
    std::vector<float> widths = {};
    std::vector<std::vector<Vec3>> leaves = {};  ///< The outlines that are to be filled.
    double thickness = 1;                        ///< A factor on the radius of all its strands.

    double width_of(const Strand& strand) const {
        return thickness * (widths.empty() ? 1 : widths[&strand - strands.data()]);
    }
    std::size_t copies(std::size_t chart_count) const { return charts.empty() ? chart_count : 1; }
    std::size_t chart_of(std::size_t point, std::size_t copy) const {
        return charts.empty() ? copy : charts[point];
    }
    bool hands_over(std::size_t point) const { return chart_of(point, 0) != chart_of(point + 1, 0); }
    std::size_t steps() const { return points.size() - strands.size() - chart_crossings; }
    /// Whether a step leads from this point to the next.
    bool is_step(std::size_t point) const {
        return point + 1 < points.size() && !hands_over(point) &&
               !std::ranges::binary_search(strands, point + 1, {},
                                           [](const Strand& strand) -> std::size_t { return strand.first; });
    }
};

/// Returns the names that plane_curve accepts: "hilbert" and "sierpinski".
std::vector<std::string> curve_names();

PlaneCurve plane_curve(const std::string& name, int order);

/// How many steps plane_curve would give.
double curve_steps(const std::string& name, int order);

/// Orders `first` to `last`, to be drawn over one another.
std::vector<PlaneCurve> superimposed_curves(const std::string& name, int first, int last);

}  // namespace filigree
