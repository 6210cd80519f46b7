// Removes hidden points from a set that is so crowded that every ray would have to test many overlapping balls.
#pragma once

#include <optional>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// Keeps one point from each grid cell, whose side is at most a quarter of the balls' radius. Returns nothing
/// if the points are not crowded enough to need it.
std::optional<PointSet> thinned(const PointSet& set);

}  // namespace filigree
