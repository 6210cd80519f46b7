// Reads Wavefront OBJ files as polygon meshes, with OpenSubdiv's crease and corner tags.
#pragma once

#include "primitives/mesh/polygon_mesh.hpp"
#include "primitives/text/text_file.hpp"

namespace filigree {

/// Reads vertices, faces and tags. Materials, normals, texture coordinates, groups and loose lines are passed
/// over.
PolygonMesh read_obj(const TextFile& file, const Warn& warn);

}  // namespace filigree
