// A surface that is typed as formulas in u and v.
#pragma once

#include <array>

#include "primitives/base/error.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// Throws an InputError without a Location if `text` is not a valid arithmetic expression in u and v.
void check_surface_formula(const std::string& text);

/// Returns the chart whose x, y and z are given by `formulas`. If a formula is undefined or unbounded
/// somewhere, an InputError gives that u and v, and the formula's Location from `places`. This function
/// searches a fine grid for such points, and the chart also throws if it is later evaluated at one.
Chart formula_chart(const std::array<std::string, 3>& formulas, const std::array<Location, 3>& places);

}  // namespace filigree
