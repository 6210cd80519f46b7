// A surface that is typed as formulas in u and v.
#pragma once

#include <array>

#include "primitives/base/error.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// Throws an InputError, with no place, if it is not arithmetic in u and v.
void check_surface_formula(const std::string& text);

/// `formulas` give x, y and z. Where one is undefined or grows without bound, an InputError names u and v, and
/// the formula's entry of `places`. A fine grid is searched for that at once, and the chart itself throws it
/// too.
Chart formula_chart(const std::array<std::string, 3>& formulas, const std::array<Location, 3>& places);

}  // namespace filigree
