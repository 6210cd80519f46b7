// A shape that stops a ray only by chance, and otherwise lets it pass unbent.
#pragma once

#include "renderer/shapes/shape.hpp"

namespace filigree {

/// `whole` must have been built with ShapeOptions::see_through. `number` counts the scene's see-through objects
/// from 0, and keeps their random numbers apart.
std::shared_ptr<const Shape> make_see_through(std::shared_ptr<const Shape> whole, double opacity,
                                              std::uint32_t number);

}  // namespace filigree
