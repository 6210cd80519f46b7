// Triangles, as Embree's triangle meshes.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// The shape uses the set's arrays in place. It has an interior if its role is `solid` and the triangles close
/// up.
std::shared_ptr<const Shape> make_triangles(const BvhBuilder& builder, std::shared_ptr<const TriangleSet> set,
                                            LabelKind label_kind, const ShapeOptions& options);

}  // namespace filigree
