// An endless level plane, which needs no hierarchy.
#pragma once

#include "renderer/shapes/shape.hpp"

namespace filigree {

/// Makes the plane z = `height`. As a solid, it fills all the space below.
std::shared_ptr<const Shape> make_floor(double height, ShapeRole role);

}  // namespace filigree
