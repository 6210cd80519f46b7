// Builds the shapes that a view of some objects needs, and keeps them with the objects' prototypes.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/shapes/instance.hpp"

namespace filigree {

/// Makes one instance for each object, at its entry in `details`. With `draft`, an attractor reuses the pieces
/// that were stored for an earlier view.
std::vector<Instance> instances_of(const std::vector<PlacedObject>& all_placed,
                                   const std::vector<Detail>& details, bool draft, const BvhBuilder& builder,
                                   const Session& session);

}  // namespace filigree
