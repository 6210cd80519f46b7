// Tessellates charts into grids of triangles, to draw them and to measure the area of those that are not
// smooth.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/surface/chart.hpp"

namespace filigree {

/// Returns the chart's area, measured on a fine tessellation. Unlike area(), it follows kinks and fine waves,
/// and never evaluates the chart outside its square.
double area_by_grid(const Chart& chart);

/// Tessellates the charts into one mesh with smooth normals, welded along its seams.
TriangleSet chart_mesh(const std::vector<Chart>& charts);

double chart_mesh_triangles(std::size_t charts);

}  // namespace filigree
