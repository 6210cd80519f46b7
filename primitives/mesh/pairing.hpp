// Joins a mesh's triangles in pairs.
#pragma once

#include <optional>

#include "primitives/mesh/manifold.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

/// About one quad for each two triangles, or nothing if they cannot be paired. The vertices keep their numbers,
/// and a few may be added. Open edges between pinned vertices stay whole, for more quads to be joined to.
std::optional<PolygonMesh> paired_quads(const Manifold& mesh);

}  // namespace filigree
