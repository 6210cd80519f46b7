// The convex hull of an affine attractor.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "primitives/solid/polyhedron.hpp"

namespace filigree {

struct AttractorHull {
    std::vector<Vec3> points;  ///< Of the attractor, at or near the hull's corners.
    std::vector<Plane> planes;
};

/// The attractor fills the first `dimensions` axes, and `sample` are some of its points. A hull of many or
/// endless faces is wrapped in about a hundred planes at most.
AttractorHull attractor_hull(const AffineSystem& system, int dimensions, std::span<const Vec3> sample);

}  // namespace filigree
