// Removes points that others hide, where so many crowd together that every ray would have to test them all.
#pragma once

#include <optional>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// One point from each cell of a quarter radius or less, or nothing if the points are not crowded.
std::optional<PointSet> thinned(const PointSet& set);

}  // namespace filigree
