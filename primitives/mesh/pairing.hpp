// Converts a triangle mesh to quads by joining its triangles in pairs.
#pragma once

#include <optional>

#include "primitives/mesh/manifold.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

/// Returns a mesh with about one quad for each two triangles, or nothing if they cannot be paired. The vertices
/// keep their indices, and a few may be added. Open edges between pinned vertices are never split, so that more
/// quads can be attached to them.
std::optional<PolygonMesh> paired_quads(const Manifold& mesh);

}  // namespace filigree
