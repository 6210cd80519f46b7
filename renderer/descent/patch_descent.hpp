// Traces the points of Bézier patches at any iteration, or the surface that they converge to, without storing
// them.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/surface/bezier.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/bead_style.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// The points of Bézier patches at some iteration, given only by the patches.
struct UnstoredPatches {
    std::vector<Patch> patches;
    int iterations;                ///< A count, or limit_iterations for the smooth surface.
    std::optional<double> radius;  ///< Without it, the points are just large enough to leave no gaps.
};

std::shared_ptr<const Shape> make_patch_descent(const BvhBuilder& builder, const UnstoredPatches& attractor,
                                                const BeadStyle& style, Labelling labelling, ShapeRole role);

}  // namespace filigree
