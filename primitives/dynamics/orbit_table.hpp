// Keeps all the rows of a plan's orbits, as a table of data.
#pragma once

#include "primitives/data/data_set.hpp"
#include "primitives/dynamics/orbit_batch.hpp"

namespace filigree {

struct OrbitTable {
    /// Its fields are the plan's, without names. Each orbit is a strand, and one that failed is left out.
    DataSet data;
    OrbitReport report;
    double undefined_rows = 0;  ///< How many rows were dropped for having no finite position.
};

/// Returns nothing as soon as there are more than `most_rows`.
std::optional<OrbitTable> tabulate_orbits(OrbitPlan plan, double most_rows, WorkMeter& meter);

}  // namespace filigree
