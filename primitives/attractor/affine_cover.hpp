// An affine attractor as one of its points in each cell of a grid that it meets. The cost follows the
// attractor's own size in cells, however much its pieces overlap and however slowly they shrink.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "primitives/attractor/point_options.hpp"

namespace filigree {

struct Cover {
    PointSet set;
    double radius = 0;  ///< Of the balls that show, in the world.
};

/// Balls of `radius` that close the gaps; or of 2, 4, … times that, if they would be more than about `most`.
/// What lies deep inside a solid part is left coarse.
Cover cover_attractor(const AffineSystem& system, const AttractorBounds& bounds, double radius,
                      std::size_t most, Labelling labelling);

}  // namespace filigree
