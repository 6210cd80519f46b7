// The convex hull of an affine attractor.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "primitives/solid/polyhedron.hpp"

namespace filigree {

struct AttractorHull {
    std::vector<Vec3> points;  ///< Points of the attractor, at or near the hull's corners.
    std::vector<Plane> planes;
};

/// Returns the hull in the maps' space. The attractor must span the first `dimensions` axes, and `sample` holds
/// some of its points. A hull with many faces, or infinitely many, is approximated from outside by at most
/// about a hundred planes.
AttractorHull attractor_hull(const AffineSystem& system, int dimensions, std::span<const Vec3> sample);

}  // namespace filigree
