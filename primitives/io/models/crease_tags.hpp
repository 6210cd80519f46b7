// Turns an OBJ file's `t crease` tags into sharp edges.
#pragma once

#include <algorithm>

#include "primitives/base/error.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

struct CreaseTag {
    std::vector<int> vertices;
    std::vector<float> sharpness;  ///< One or more. The last serves for any that are missing.

    float sharpness_of(std::size_t i) const { return sharpness[std::min(i, sharpness.size() - 1)]; }
};

/// The vertices are pairs, as OpenSubdiv reads them. They are a chain, as RenderMan has it, if their count is
/// odd, or if they run along edges and each of those has its own sharpness.
void add_creases(PolygonMesh& mesh, const std::vector<CreaseTag>& tags, const Warn& warn);

}  // namespace filigree
