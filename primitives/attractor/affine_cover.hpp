// Covers an affine attractor with balls, by keeping one of its points in each grid cell that it meets. The cost
// follows the number of those cells, however much its pieces overlap and however slowly they shrink.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "primitives/attractor/point_options.hpp"

namespace filigree {

struct Cover {
    PointSet set;
    double radius = 0;  ///< The world-space radius of the visible balls.
};

/// Covers the attractor with balls of `radius` (in world units) that leave no gaps. If that would take more
/// than about `most` balls, the radius is doubled until it does not. The hidden interior of a solid part may be
/// filled with fewer, coarser balls.
Cover cover_attractor(const AffineSystem& system, const AttractorBounds& bounds, double radius,
                      std::size_t most, Labelling labelling);

}  // namespace filigree
