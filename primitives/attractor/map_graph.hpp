// The dimension of a graph-directed system, and the masses of its sets.
#pragma once

#include "primitives/attractor/affine_system.hpp"

namespace filigree {

/// The dimension of the shown sets, if each map is a similarity of this ratio and the pieces do not overlap.
/// Returns nothing unless the maps contract round every cycle.
std::optional<double> graph_dimension(const MapGraph& graph, std::span<const double> ratios);

/// For each map, the mass of its piece when all the sets are evenly covered, in any unit.
std::vector<double> even_masses(const MapGraph& graph, std::span<const double> ratios);

}  // namespace filigree
