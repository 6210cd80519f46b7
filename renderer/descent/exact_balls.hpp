// Balls that are traced in double precision, for a view so close that single precision would show.
#pragma once

#include "primitives/packing/packed_balls.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// There must be at least one ball. They have labels if `label_of` is set.
std::shared_ptr<const Shape> make_exact_balls(const std::vector<PackedBall>& balls,
                                              const BallLabeller& label_of, ShapeRole role);

}  // namespace filigree
