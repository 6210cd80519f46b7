// Charts, which map the square [-1, 1]² to a surface so that curves can be drawn on it, and the built-in
// surfaces.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "primitives/surface/bezier.hpp"

namespace filigree {

using Chart = std::function<Vec3(const Vec2&)>;

std::vector<std::string> surface_names();

/// The charts that make up a named surface: six for the cube, and one for each of the others.
std::vector<Chart> surface_charts(const std::string& name);

/// Returns one chart for each patch. The charts refer to `patches`, which must outlive them.
std::vector<Chart> patch_charts(const std::vector<Patch>& patches);

/// Area on the surface for each unit of area in the square, at `at`.
double area_element(const Chart& chart, const Vec2& at);

double area(const Chart& chart);

/// A box that holds the charts roughly, from a coarse grid of points.
Box rough_bounds(const std::vector<Chart>& charts);

}  // namespace filigree
