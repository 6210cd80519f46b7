// Turns any manifold into a given number of well-shaped triangles of about one size.
#pragma once

#include <functional>

#include "primitives/mesh/manifold.hpp"

namespace filigree {

struct Remeshed : Manifold {
    /// For each vertex, a vertex of the input mesh that is close to it along the surface.
    std::vector<std::uint32_t> origins;
};

/// Remeshes to about `wanted` triangles, which are smaller where the shape bends sharply. It keeps the
/// topology, the creases, the boundary and the pinned vertices (in their order), and so may leave more
/// triangles than were wanted. `progress` gets the fraction that is done, and may throw.
Remeshed remeshed(const Manifold& mesh, std::size_t wanted, const std::function<void(double)>& progress);

}  // namespace filigree
