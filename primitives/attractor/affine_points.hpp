// The deterministic method on an affine system: every map is applied to every point at each iteration.
#pragma once

#include "primitives/attractor/affine_orbit.hpp"

namespace filigree {

/// Returns a single world-space ball radius that closes the gaps after `iterations` iterations, or nothing if
/// the pieces differ in size, so that each needs its own. For a system that does not contract, it returns the
/// radius of a typical piece.
std::optional<double> common_radius(const AffineSystem& system, const AttractorBounds& bounds,
                                    const OrbitSurvey& survey, int iterations);

/// Returns mⁿ points, for m maps and n iterations. Written in base m, a point's index lists its maps from the
/// last applied to the first.
PointSet affine_points(const AffineSystem& system, const AttractorBounds& bounds, const OrbitSurvey& survey,
                       int iterations, const PointOptions& options);

/// Returns mⁿ triangles, for m maps and n iterations: the images of a starting triangle through three points of
/// the attractor that lie far apart.
TriangleSet affine_triangles(const AffineSystem& system, const OrbitSurvey& survey, int iterations,
                             const PointOptions& options);

}  // namespace filigree
