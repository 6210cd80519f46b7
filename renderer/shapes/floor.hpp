// An endless level plane, which needs no hierarchy.
#pragma once

#include "renderer/shapes/shape.hpp"

namespace filigree {

/// Makes the plane z = `height`. As a solid, it fills all the space below.
std::shared_ptr<const Shape> make_floor(double height, ShapeRole role);

/// Shape::intersect_batch and Shape::occlude_batch, for the floor at this height.
FILIGREE_KERNEL(void, intersect_floor, (const Rays& rays, Hits& hits, int object, double height));
FILIGREE_KERNEL(void, occlude_floor, (Rays & rays, double height));

}  // namespace filigree
