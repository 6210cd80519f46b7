// How far apart the points of a cloud, or the passes of a line, typically are.
#pragma once

#include "primitives/cloud/polylines.hpp"

namespace filigree {

// Each is a median over a fixed sample, and is the same on any number of threads.

/// From a point to its nearest neighbour, leaving out copies and near-copies. That is the pitch of a lattice,
/// and about half of 1 / √density on a surface that is sampled at random. It is 0 if all points are at one
/// place.
double point_spacing(std::span<const Vec3> points);

/// From a place on the lines to the nearest other pass: another chain, or its own after that has turned back.
/// It is infinite if most places have none. Segments that leave `core` do not count.
double line_clearance(std::span<const Vec3> positions, const Polylines& lines, const Box& core);

/// A radius at which neighbours about touch, but that is large enough to be seen, and leaves a few points
/// apart.
double bead_radius(std::span<const Vec3> points, const Box& core);

/// Where the points lie in a few tight clumps, a radius at which each clump is seen as a bead; and otherwise 0.
double clump_radius(std::span<const Vec3> points, const Box& core);

/// A radius that keeps most passes apart, between 1/1500 and 1/120 of the diagonal of `core`.
double tube_radius(std::span<const Vec3> positions, const Polylines& lines, const Box& core);

}  // namespace filigree
