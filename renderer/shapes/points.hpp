// Stored points, as Embree's spheres or oriented discs.
#pragma once

#include "primitives/base/arrays.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/bead_style.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// The shape uses the set's arrays in place. With `is_user_data`, Embree always finds the final hit, and a
/// WideBvh only narrows its search.
std::shared_ptr<const Shape> make_points(const BvhBuilder& builder, std::shared_ptr<const PointSet> set,
                                         const BeadStyle& style, bool is_user_data,
                                         const ShapeOptions& options);

}  // namespace filigree
