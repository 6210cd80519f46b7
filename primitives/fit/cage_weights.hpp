// A cage of quads for a mesh of triangles, and its patches as a linear function of its vertices.
#pragma once

#include <Eigen/SparseCore>

#include "primitives/mesh/manifold.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

/// Three quads for each triangle. Each begins at one of the triangle's corners, so its first and last sides lie
/// on the triangle's own.
PolygonMesh quad_cage(const Manifold& mesh);

/// Row 16 p + 4 i + j has the weights of the vertices in the control point (i, j) of patch p.
Eigen::SparseMatrix<double> control_weights(const PolygonMesh& cage);

}  // namespace filigree
