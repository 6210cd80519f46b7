// Makes the report's tables, as HTML.
#pragma once

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

/// A frame's time by each technique, at each step of the sweep over size or over depth.
std::string frame_table(const Results& results, bool by_size);

/// Generation, upload and build, the frames that repay the build, and memory.
std::string preparation_table(const Results& results);

/// The fastest RasterForm of each raster method, at each step.
std::string form_table(const Results& results);

std::string fill_table(const Results& results);
std::string exponent_table(const Results& results);
std::string surface_table(const Results& results);
std::string machine_table(const Results& results);

}  // namespace filigree::bench
