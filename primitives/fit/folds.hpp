// Finds patches that fold over, and smooths them out.
#pragma once

#include <Eigen/SparseCore>

#include "primitives/mesh/polygon_mesh.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

/// Returns whether the patch's normal flips between neighbouring sample points, rather than turning gradually
/// as it does round a tip.
bool is_folded(const BezierNet& net);

/// Nudges the cage vertices of folded patches wherever that reduces the folding, and updates `nets` to match.
/// `weights` are the cage's control_weights. Returns how many patches are still folded.
std::size_t unfold(PolygonMesh& cage, const Eigen::SparseMatrix<double>& weights, std::vector<BezierNet>& nets);

}  // namespace filigree
