// Fits a Catmull-Clark cage to any mesh.
#pragma once

#include <functional>
#include <string>

#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

inline constexpr int max_fitted_patches = 100'000;

struct FittedCage {
    PolygonMesh cage;  ///< Of quads, each of which is one patch.
    double rms_error = 0,
           max_error = 0;  ///< Both ways between the patches and the mesh, over the mesh's diagonal.
    std::vector<std::string> remarks = {};  ///< What was mended, and what falls short.
    /// Whether the cage is one that follows thin parts. Any other is the same, to the bit, as version 1.1.0's.
    bool follows_limbs = false;
};

/// The result does not depend on the number of threads. `progress` gets the share that is done, and may throw.
FittedCage fit_cage(const TriangleSet& set, int patches, const std::function<void(double)>& progress);

}  // namespace filigree
