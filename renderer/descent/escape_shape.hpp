// The shape of an escape-time solid, whose detail follows the pixels.
#pragma once

#include "primitives/escape/escape_solid.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// `placement` takes the solid's own space to the shape's.
std::shared_ptr<const Shape> make_escape_shape(std::shared_ptr<const EscapeSolid> solid,
                                               const Affine& placement, const ShapeOptions& options);

}  // namespace filigree
