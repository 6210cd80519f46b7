// Fits a Catmull-Clark cage to any mesh.
#pragma once

#include <functional>
#include <string>

#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

inline constexpr int max_fitted_patches = 100'000;

struct FittedCage {
    PolygonMesh cage;  ///< A cage of quads, each of which is one patch.
    /// The distances between the patches and the mesh, measured in both directions, as fractions of the
    /// diagonal of the mesh's bounding box.
    double rms_error = 0, max_error = 0;
    /// Warnings for the user: the repairs made to the mesh, and where the fit is poor.
    std::vector<std::string> remarks = {};
    /// Whether the cage came from limb_fit, which follows thin parts. Any other cage is bit-identical to that
    /// of release 1.1.0.
    bool follows_limbs = false;
};

/// Fits a world-space cage of about `patches` quads to the mesh. The result does not depend on the number of
/// threads. `progress` gets the fraction that is done, and may throw.
FittedCage fit_cage(const TriangleSet& set, int patches, const std::function<void(double)>& progress);

}  // namespace filigree
