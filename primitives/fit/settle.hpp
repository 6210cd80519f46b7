// Moves a cage's vertices until its patches lie on a mesh.
#pragma once

#include <functional>

#include "primitives/fit/matching.hpp"

namespace filigree {

struct Settled {
    Nets nets;
    std::size_t folds = 0;  ///< The patches that are still folded.
};

/// Moves the vertices outwards, so that the patches pass close to where the vertices were.
void inflate_cage(PolygonMesh& cage);

/// Each round matches, and then moves the vertices against springs that hold the quads' shapes. Each stage
/// begins with its springs at rest, so more stages let the quads change more.
struct FitSchedule {
    int stages, rounds_each;
};

/// `progress` gets the share that is done, and may throw.
Settled settle_cage(PolygonMesh& cage, const Matcher& matcher, const FitSchedule& schedule,
                    const std::function<void(double)>& progress);

}  // namespace filigree
