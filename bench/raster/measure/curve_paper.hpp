// Remakes the experiments of Sun and Kugizaki, "Constructing a 3D Fractal Model with Two Typical Space Filling
// Curves": fill rate and time against order, and time on each surface. They do not depend on the input scene.
#pragma once

#include "bench/raster/gl/device.hpp"
#include "bench/raster/measure/results.hpp"
#include "primitives/base/error.hpp"

namespace filigree::bench {

inline constexpr std::array<int, 2> paper_size{200, 200};
/// The experiment on each surface superimposes orders 1 to this, at the narrower of the two line widths.
inline constexpr int surface_order = 4;

/// Orders 1 to `last_order` of each curve, single and superimposed, at the paper's two widths.
std::vector<CurveSeries> measure_curves(Device& device, const Rules& rules, int samples, int last_order,
                                        const Warn& note);

std::vector<SurfaceStep> measure_surfaces(Device& device, const Rules& rules, int samples, const Warn& note);

}  // namespace filigree::bench
