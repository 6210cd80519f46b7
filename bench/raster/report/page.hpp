// Makes the report: one HTML page that holds its pictures and plots, and runs no script.
#pragma once

#include "bench/raster/report/figures.hpp"

namespace filigree::bench {

/// The pictures are read from `folder`.
std::string report_page(const Results& results, const Figures& figures, const std::filesystem::path& folder);

}  // namespace filigree::bench
