// Traces an affine attractor through its self-similarity, after Hart and DeFanti (1991).
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/bead_style.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// The points of an affine attractor at some iteration, given only by the maps.
struct UnstoredAffine {
    AffineSystem system;
    AttractorBounds bounds;
    int iterations;                ///< A count, or limit_iterations for the limit set.
    std::optional<double> radius;  ///< Without it, each piece is drawn at its own size.
    bool by_view = false;          ///< Whether a piece is drawn whole once it is smaller than a pixel.
};

std::shared_ptr<const Shape> make_affine_descent(const BvhBuilder& builder, const UnstoredAffine& attractor,
                                                 const BeadStyle& style, const ShapeOptions& options);

}  // namespace filigree
