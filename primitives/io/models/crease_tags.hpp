// Turns an OBJ file's `t crease` tags into sharp edges.
#pragma once

#include <algorithm>

#include "primitives/base/error.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

struct CreaseTag {
    std::vector<int> vertices;
    /// At least one value. The last is repeated for any that are missing.
    std::vector<float> sharpness;

    float sharpness_of(std::size_t i) const { return sharpness[std::min(i, sharpness.size() - 1)]; }
};

/// Adds the tags' creases to the mesh. A tag's vertices are read in pairs, one pair for each edge, as in
/// OpenSubdiv. They are read as a chain, as in RenderMan, if their count is odd, or if they follow mesh edges
/// and the tag has one sharpness for each of those edges.
void add_creases(PolygonMesh& mesh, const std::vector<CreaseTag>& tags, const Warn& warn);

}  // namespace filigree
