// A Bézier patch as an iterated function system: the subdivision matrices and the explicit maps P⁻¹SP.
#pragma once

#include <array>
#include <optional>

#include "primitives/surface/bezier.hpp"

namespace filigree {

/// L⊗L, L⊗R, R⊗L and R⊗R, where L and R are de Casteljau's split at ½.
std::array<Eigen::MatrixXd, 4> subdivision_matrices(int degree_u, int degree_v);

/// Four linear maps on row vectors, x ↦ x M. They are no Euclidean contractions, yet their attractor, seen
/// through `projection`, is the patch.
struct PatchIfs {
    int degree_u = 0;
    int degree_v = 0;
    std::array<Eigen::MatrixXd, 4> maps;
    Eigen::RowVectorXd start;  ///< The last row of P.
    Eigen::MatrixXd
        projection;  ///< To x, y and z. It picks the first three coordinates unless the patch is flat.
};

/// P holds those of the columns x, y, z and 1 that are independent, completed by an orthonormal basis of their
/// complement, so it is never singular.
PatchIfs patch_ifs(const BezierNet& net);

/// The deterministic method with the explicit maps. Row (i - 1) 2ⁿ + (j - 1) is the patch at (i, j) / 2ⁿ.
Eigen::MatrixXd iterate(const PatchIfs& ifs, int iterations);

/// The patch that the maps draw, or nothing if they draw something else.
std::optional<BezierNet> recover_patch(const PatchIfs& ifs);

}  // namespace filigree
