// Finds patches that fold over, and smooths them out.
#pragma once

#include <Eigen/SparseCore>

#include "primitives/mesh/polygon_mesh.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

/// Whether the patch's normal turns round between one place and the next, rather than by degrees as at a tip.
bool is_folded(const BezierNet& net);

/// Moves the vertices of folded patches a little, wherever that helps, and their patches with them. `weights`
/// are the cage's control_weights. Returns how many are still folded.
std::size_t unfold(PolygonMesh& cage, const Eigen::SparseMatrix<double>& weights, std::vector<BezierNet>& nets);

}  // namespace filigree
