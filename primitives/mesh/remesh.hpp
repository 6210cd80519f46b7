// Turns any manifold into a given number of well-shaped triangles of about one size.
#pragma once

#include <functional>

#include "primitives/mesh/manifold.hpp"

namespace filigree {

struct Remeshed : Manifold {
    std::vector<std::uint32_t> origins;  ///< For each vertex, one of the first mesh that is close by along it.
};

/// It keeps the topology, the creases, the boundary and the pinned vertices, which stay in their order, and so
/// may leave more triangles than were wanted. Those are smaller where the shape bends sharply. `progress` gets
/// the share that is done, and may throw.
Remeshed remeshed(const Manifold& mesh, std::size_t wanted, const std::function<void(double)>& progress);

}  // namespace filigree
