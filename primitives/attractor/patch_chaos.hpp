// The chaos game on Bézier patches, thinned so that its points are even by area.
#pragma once

#include <vector>

#include "primitives/attractor/point_options.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

/// Exactly `count` points over all the patches. They depend on the seed alone, not on the threads.
PointSet patch_chaos_game(const std::vector<Patch>& patches, std::size_t count, std::uint64_t seed,
                          const PointOptions& options);

}  // namespace filigree
