// Charts as grids of triangles: to draw them, and to measure those that are not smooth.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// Unlike area(), it follows kinks and fine waves, and stays within the square.
double area_by_grid(const Chart& chart);

/// Smoothly shaded, and welded along its seams.
TriangleSet chart_mesh(const std::vector<Chart>& charts);

double chart_mesh_triangles(std::size_t charts);

}  // namespace filigree
