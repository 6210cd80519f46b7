// Makes a cage of quads from triangles, and expresses a cage's patches as a linear function of its vertices.
#pragma once

#include <Eigen/SparseCore>

#include "primitives/mesh/manifold.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

/// Splits each triangle into three quads. Each quad begins at one of the triangle's corners, so its first and
/// last edges lie on the triangle's edges.
PolygonMesh quad_cage(const Manifold& mesh);

/// Returns the matrix that maps the cage's vertices to its patches' control points. Row 16 p + 4 i + j has the
/// vertices' weights in control point (i, j) of patch p.
Eigen::SparseMatrix<double> control_weights(const PolygonMesh& cage);

}  // namespace filigree
