// Yarn, as Embree's round linear curves.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// The shape copies what it needs. Yarn whose vertices have no labels is labelled by `strand_label`.
std::shared_ptr<const Shape> make_yarn(const BvhBuilder& builder, const Yarn& yarn, LabelKind label_kind,
                                       StrandLabel strand_label, const ShapeOptions& options);

}  // namespace filigree
