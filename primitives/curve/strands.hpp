// Measures, subdivides and clips yarn, and removes the parts of it that would only slow a ray down.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"
#include "primitives/cloud/window.hpp"

namespace filigree {

/// Subdivides a segment that is given in local space, and calls `visit(share)` with the fraction of its length
/// at the end of each piece. The last call has 1. Near the origin, pieces are at most `longest` long. Far from
/// it they grow with the distance, so that a segment to a far outlier has few pieces.
template <class Visit>
void subdivide_segment(const Vec3& from, const Vec3& to, double longest, const Visit& visit) {
    constexpr double near = 8192;
    const double length = (to - from).norm();
    if (std::max(from.norm(), to.norm()) <= near) {
        const int parts = std::max(static_cast<int>(std::ceil(length / longest)), 1);
        for (int k = 1; k <= parts; ++k) visit(static_cast<double>(k) / parts);
        return;
    }
    for (double share = 0; share < 1;) {
        const double beyond = (from + share * (to - from)).norm() - near;
        share = std::min(share + std::max(std::max(longest, beyond / 8) / length, 1e-14), 1.0);
        visit(share);
    }
}

/// Returns the longest piece of a segment that Embree intersects accurately, in local space. Its error across a
/// piece grows as length² / radius.
inline double longest_piece(double radius) {
    return std::max(24 * radius, 2.0);
}

/// Estimates how many pieces the yarn has once its segments are cut to longest_piece() for ray tracing.
double piece_count(const Yarn& yarn);

/// Returns a gradient label for each vertex: the fraction of its strand's length that lies before it. If
/// strands branch, it is the path distance from the first vertex of the connected component, divided by the
/// greatest such distance in that component.
Buffer<std::uint32_t> labels_along(const Yarn& yarn);

/// Returns the parts of the yarn where `height` is 0 or less. `height` takes a vertex's index, and is
/// interpolated linearly along each segment. A segment with an end whose height is NaN is dropped.
Yarn clipped(const Yarn& yarn, LabelKind kind, const std::function<double(std::uint32_t)>& height);

/// Returns the part of the yarn within the window. That is in the yarn's `times` if it has any, and otherwise
/// in shares of each strand or branching component, as labels_along measures them.
Yarn revealed(const Yarn& yarn, LabelKind kind, const Window& window);

/// Returns the total length of the yarn's segments, in world units.
double yarn_length(const Yarn& yarn);

/// Returns simplified yarn. It drops vertices within a quarter radius of the previous one kept, and segments
/// that retrace earlier ones about as closely, as those of a periodic orbit do.
Yarn thinned(const Yarn& yarn);

}  // namespace filigree
