// Builds the shapes that a view of some objects needs, and keeps them with the objects' prototypes.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/shapes/instance.hpp"

namespace filigree {

/// One instance for each object, at the detail that is given for it. A `draft` makes do with an attractor's
/// pieces as they were stored for an earlier view.
std::vector<Instance> instances_of(const std::vector<PlacedObject>& all_placed,
                                   const std::vector<Detail>& details, bool draft, const BvhBuilder& builder,
                                   const Session& session);

}  // namespace filigree
