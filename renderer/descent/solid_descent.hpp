// Traces the solid pieces of an affine attractor. Embree holds the top pieces, or all of them if they are
// stored. Below those, the ray is transformed into each piece by the inverse maps.
#pragma once

#include "primitives/solid/solid_system.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

std::shared_ptr<const Shape> make_solid_descent(const BvhBuilder& builder, const SolidPieces& pieces,
                                                const ShapeOptions& options);

/// Whether a piece is drawn whole once it is smaller than a pixel.
bool follows_view(const SolidPieces& pieces);

}  // namespace filigree
