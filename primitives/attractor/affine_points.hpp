// The deterministic method on an affine system.
#pragma once

#include "primitives/attractor/affine_orbit.hpp"

namespace filigree {

/// The one radius that closes the gaps at this iteration. There is none if the pieces differ in size, and each
/// needs its own. A system that does not contract gets that of a typical piece.
std::optional<double> common_radius(const AffineSystem& system, const AttractorBounds& bounds,
                                    const OrbitSurvey& survey, int iterations);

/// mⁿ points for m maps. Written in base m, a point's index lists its maps from the last applied to the first.
PointSet affine_points(const AffineSystem& system, const AttractorBounds& bounds, const OrbitSurvey& survey,
                       int iterations, const PointOptions& options);

/// mⁿ triangles, from one through three points of the attractor that lie far apart.
TriangleSet affine_triangles(const AffineSystem& system, const OrbitSurvey& survey, int iterations,
                             const PointOptions& options);

}  // namespace filigree
