// What the measurements show, in words.
#pragma once

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

/// The main results, a sentence each. They speak only of the steps that were timed.
std::vector<std::string> findings(const Results& results);

/// What the OpenGL figures do and do not stand for.
std::string device_caveat(const Machine& machine);

/// "impostors" or "tessellated solids".
const char* rasterizer_name(Technique technique);

}  // namespace filigree::bench
