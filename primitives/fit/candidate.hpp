// The two ways to fit a cage. Each gives a candidate, in the mesh's own coordinates.
#pragma once

#include <functional>
#include <optional>

#include "primitives/fit/matching.hpp"

namespace filigree {

struct CandidateCage {
    PolygonMesh cage;
    Misfit misfit;
    std::size_t folds = 0;  ///< The patches that are still folded.
    bool rounds_creases = false;
};

/// Gets the share that is done, and may throw.
using FitProgress = std::function<void(double)>;

/// Three patches on each of a third as many even triangles. That needs the mesh to be thicker than a triangle
/// is long.
CandidateCage even_fit(const Manifold& mesh, int patches, const FitProgress& progress);

/// Long patches along the limbs, and pairs of triangles elsewhere. Every vertex starts on the mesh, however
/// thin that is. There is none if the triangles cannot be paired.
std::optional<CandidateCage> limb_fit(const Manifold& mesh, int patches, const FitProgress& progress);

}  // namespace filigree
