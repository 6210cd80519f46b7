// Draws the plots of the results.
#pragma once

#include <filesystem>
#include <map>

#include "bench/raster/measure/results.hpp"
#include "bench/raster/report/plot.hpp"

namespace filigree::bench {

/// Each plot's SVG text, by name. A plot that would be empty is left out.
using Figures = std::map<std::string, std::string>;

/// Writes each plot as plots/NAME.svg, beside the script NAME.gp that made it.
Figures write_figures(const Results& results, const std::filesystem::path& folder);

}  // namespace filigree::bench
