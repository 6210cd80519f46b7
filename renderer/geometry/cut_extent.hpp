// The extent of what is left of some geometry when planes cut it.
#pragma once

#include <span>

#include "primitives/solid/polyhedron.hpp"
#include "renderer/geometry/extent.hpp"

namespace filigree {

/// What lies above any of the planes is removed. The result has no cells if nothing is left.
Extent cut_extent(const Extent& whole, std::span<const Plane> planes);

}  // namespace filigree
