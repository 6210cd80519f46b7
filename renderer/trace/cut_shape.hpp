// A shape, and its extent, with what lies above some planes cut away.
#pragma once

#include "renderer/trace/extent.hpp"
#include "renderer/trace/shape.hpp"

namespace filigree {

/// The planes are in the shape's own coordinates. One that was built for glass knows its inside, and gets a
/// flat face wherever a plane passes through that; an endless one gets none.
std::shared_ptr<const Shape> make_cut_shape(std::shared_ptr<const Shape> whole, std::vector<Plane> planes);

/// It has no cells if nothing is left.
Extent cut_extent(const Extent& whole, std::span<const Plane> planes);

}  // namespace filigree
