// Makes the Model of Bézier patches, drawn as an attractor or as the edges or the vertices of their cage.
#pragma once

#include "primitives/mesh/polygon_mesh.hpp"
#include "renderer/objects/generators/attractor.hpp"

namespace filigree {

Model patch_attractor(const AttractorKeys& keys, std::vector<Patch> patches, const LoadOptions& loading);

Model cage_model(const AttractorKeys& keys, PolygonMesh cage, std::size_t patches, const LoadOptions& loading);

}  // namespace filigree
