// The chaos game on Bézier patches, with rejection sampling so that the points are uniform by area.
#pragma once

#include <vector>

#include "primitives/attractor/point_options.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

/// Returns exactly `count` points over all the patches. They depend on the seed, but not on the number of
/// threads.
PointSet patch_chaos_game(const std::vector<Patch>& patches, std::size_t count, std::uint64_t seed,
                          const PointOptions& options);

}  // namespace filigree
