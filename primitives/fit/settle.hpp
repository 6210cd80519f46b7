// Moves a cage's vertices until its patches lie on a mesh.
#pragma once

#include <functional>

#include "primitives/fit/matching.hpp"

namespace filigree {

struct Settled {
    Nets nets;
    std::size_t folds = 0;  ///< The number of patches that are still folded.
};

/// Moves the vertices outwards, so that the patches pass close to where the vertices were.
void inflate_cage(PolygonMesh& cage);

/// How long a fit runs. Each round finds correspondences, and then moves the vertices against springs that hold
/// the quads' shapes. Each stage resets the springs' rest shape, so more stages let the quads change more.
struct FitSchedule {
    int stages, rounds_each;
};

/// Fits the cage in place, and returns its patches' control nets. `progress` gets the fraction that is done,
/// and may throw.
Settled settle_cage(PolygonMesh& cage, const Matcher& matcher, const FitSchedule& schedule,
                    const std::function<void(double)>& progress);

}  // namespace filigree
