// Estimates the typical spacing of a cloud's points, or of a line's neighbouring passes, and picks radii to
// draw them with. Each spacing is a median over a fixed sample, and is the same on any number of threads.
#pragma once

#include "primitives/cloud/polylines.hpp"

namespace filigree {

// Each is a median over a fixed sample, and is the same on any number of threads.

/// Returns the median distance from a point to its nearest neighbour, ignoring duplicates and near-duplicates.
/// That is the pitch of a lattice, and about half of 1 / √density on a surface that is sampled at random. It is
/// 0 if all points coincide.
double point_spacing(std::span<const Vec3> points);

/// Returns the median distance from a point on the lines to the nearest other pass: another chain, or the same
/// chain after it has turned back. It is infinite if most points have no other pass. Segments that leave `core`
/// do not count.
double line_clearance(std::span<const Vec3> positions, const Polylines& lines, const Box& core);

/// Returns a ball radius at which neighbouring points about touch. It is clamped to be large enough to be seen,
/// and small enough that the balls of a sparse cloud stay apart.
double bead_radius(std::span<const Vec3> points, const Box& core);

/// If the points lie in a few tight clumps, returns a radius at which each clump is seen as one ball. Otherwise
/// it returns 0.
double clump_radius(std::span<const Vec3> points, const Box& core);

/// Returns the radius at which the thinly scanned parts of a scan still show, or 0 if it is dense throughout.
/// Most of a scan's points lie near the scanner or along its lines, so their spacing says little of the rest.
double scan_radius(std::span<const Vec3> points, const Box& core);

/// Returns a tube radius that keeps most neighbouring passes of the lines apart, between 1/1500 and 1/120 of
/// the diagonal of `core`.
double tube_radius(std::span<const Vec3> positions, const Polylines& lines, const Box& core);

/// Returns the radius at which the lines print about half a point wide in a figure of `width` millimetres, or
/// less if they are so long that they would then fill it. Returns 0 if `width` is 0.
double printable_radius(const Polylines& lines, const Box& core, double width);

}  // namespace filigree
