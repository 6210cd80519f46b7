// The convex hull of an affine attractor.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "primitives/solid/polyhedron.hpp"

namespace filigree {

struct AttractorHull {
    std::vector<Vec3> points;  ///< Points of the attractor, at or near the hull's corners.
    std::vector<Plane> planes;
};

/// Returns each set's hull in the maps' space. Each must span the first `dimensions` axes, and `samples` holds
/// some of its points. A hull with many faces, or infinitely many, is approximated from outside by at most
/// about a hundred planes.
std::vector<AttractorHull> attractor_hulls(const AffineSystem& system, int dimensions,
                                           const std::vector<std::vector<Vec3>>& samples);

}  // namespace filigree
