// Formats the results as JSON and as CSV. Times are in seconds, and shares are fractions.
#pragma once

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

std::string results_json(const Results& results);

/// A row for each technique at each step of each sweep.
std::string results_csv(const Results& results);

}  // namespace filigree::bench
