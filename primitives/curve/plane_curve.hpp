// The space-filling curves in the square [-1, 1]², and their table.
#pragma once

#include <string>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

inline constexpr int max_order = 12;

struct PlaneCurve {
    std::vector<Vec2> points;  ///< A closed curve repeats its first point at its end.
    bool closed = false;

    std::size_t steps() const { return points.size() - 1; }
};

std::vector<std::string> curve_names();

PlaneCurve plane_curve(const std::string& name, int order);

/// How many steps plane_curve would give.
double curve_steps(const std::string& name, int order);

/// Orders `first` to `last`, to be drawn over one another.
std::vector<PlaneCurve> superimposed_curves(const std::string& name, int first, int last);

}  // namespace filigree
