// A Bézier patch as an iterated function system: the subdivision matrices and the explicit maps P⁻¹SP.
#pragma once

#include <array>
#include <optional>

#include "primitives/surface/bezier.hpp"

namespace filigree {

/// Returns the matrices that take a control net to those of its four quarters: L⊗L, L⊗R, R⊗L and R⊗R, where L
/// and R give the left and right halves of de Casteljau's split at ½.
std::array<Eigen::MatrixXd, 4> subdivision_matrices(int degree_u, int degree_v);

/// Four linear maps on row vectors, x ↦ x M. They are not contractions in the Euclidean norm, yet their
/// attractor, multiplied by `projection`, is the patch.
struct PatchIfs {
    int degree_u = 0;
    int degree_v = 0;
    std::array<Eigen::MatrixXd, 4> maps;
    Eigen::RowVectorXd start;  ///< The starting point: the last row of the matrix P (see patch_ifs).
    /// Maps a row vector to x, y and z. It picks the first three coordinates unless the patch is flat.
    Eigen::MatrixXd projection;
};

/// Builds the maps P⁻¹SP, one for each subdivision matrix S. P has a row for each control point. Its columns
/// are those of x, y, z and 1 that are linearly independent, completed by an orthonormal basis of their
/// complement, so P is never singular.
PatchIfs patch_ifs(const BezierNet& net);

/// Runs the deterministic method with the explicit maps, and returns a point in each row. After n iterations,
/// row (i - 1) 2ⁿ + (j - 1) is the patch at (i, j) / 2ⁿ.
Eigen::MatrixXd iterate(const PatchIfs& ifs, int iterations);

/// Recovers the control net from the maps, or returns nothing if their attractor is not a Bézier patch of the
/// stated degrees.
std::optional<BezierNet> recover_patch(const PatchIfs& ifs);

}  // namespace filigree
