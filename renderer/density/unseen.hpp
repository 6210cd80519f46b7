// A shape that no ray meets, for an object that is drawn otherwise than by tracing.
#pragma once

#include "renderer/shapes/shape.hpp"

namespace filigree {

std::shared_ptr<const Shape> make_unseen(const Box& bounds);

}  // namespace filigree
