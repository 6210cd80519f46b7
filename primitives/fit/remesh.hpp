// Turns any manifold into a given number of well-shaped triangles of about one size.
#pragma once

#include <functional>

#include "primitives/fit/manifold.hpp"

namespace filigree {

/// It keeps the topology, the creases and the boundary, and so may leave more triangles than were wanted. Those
/// are smaller where the shape bends sharply. `progress` gets the share that is done, and may throw.
Manifold remeshed(const Manifold& mesh, std::size_t wanted, const std::function<void(double)>& progress);

}  // namespace filigree
