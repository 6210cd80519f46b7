// The two methods of fitting a cage to a mesh. Each gives a candidate cage, in the mesh's own coordinates.
#pragma once

#include <functional>
#include <optional>

#include "primitives/fit/matching.hpp"

namespace filigree {

struct CandidateCage {
    PolygonMesh cage;
    Misfit misfit;
    std::size_t folds = 0;  ///< The number of patches that are still folded.
    bool rounds_creases = false;
};

/// A callback that gets the fraction of the work that is done, and may throw to stop it.
using FitProgress = std::function<void(double)>;

/// Remeshes to `patches` / 3 triangles of even size, and fits three patches to each. This works only where the
/// shape is thicker than such a triangle is long.
CandidateCage even_fit(const Manifold& mesh, int patches, const FitProgress& progress);

/// Fits long patches along the limbs (tubular parts), and quads made from pairs of triangles elsewhere. Every
/// cage vertex starts on the mesh, however thin the part is. Returns nothing if the triangles cannot be paired.
std::optional<CandidateCage> limb_fit(const Manifold& mesh, int patches, const FitProgress& progress);

}  // namespace filigree
