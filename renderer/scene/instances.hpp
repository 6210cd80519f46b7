// Builds the shapes that a view of some props needs, and keeps them with the props' builds.
#pragma once

#include "renderer/scene/props.hpp"
#include "renderer/trace/instance.hpp"

namespace filigree {

/// One for each prop. `still` is the view that decides how fine an attractor is, and `view` the one that is
/// traced. Floors go by `extent`. A `draft` makes do with an attractor as it was cut for an earlier view.
std::vector<Instance> instances_of(const std::vector<Prop>& props, const std::vector<Use>& uses,
                                   const Extent& extent, const View& still, const View& view, double samples,
                                   bool draft, const Builder& builder, const Session& session);

}  // namespace filigree
