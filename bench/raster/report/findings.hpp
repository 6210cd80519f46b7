// Puts the measurements' findings into words.
#pragma once

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

/// The main results, a sentence each. They speak only of the steps that were timed.
std::vector<std::string> findings(const Results& results);

/// Returns a sentence on what OpenGL ran on, with a warning if that was a software renderer rather than a GPU.
std::string device_caveat(const Machine& machine);

/// "impostors" or "tessellated solids".
const char* rasterizer_name(Technique technique);

}  // namespace filigree::bench
