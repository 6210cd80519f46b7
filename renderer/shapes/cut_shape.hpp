// A shape with what lies above some planes cut away.
#pragma once

#include <vector>

#include "primitives/solid/polyhedron.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// The planes are in the shape's own coordinates. A bounded shape that has an interior is capped with a flat
/// face wherever a plane passes through that interior. `number` is as for make_see_through.
std::shared_ptr<const Shape> make_cut_shape(std::shared_ptr<const Shape> whole, std::vector<Plane> planes,
                                            std::uint32_t number = 0);

}  // namespace filigree
