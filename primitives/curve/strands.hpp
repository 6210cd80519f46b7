// Walks along yarn, and drops what of it would only slow a ray down.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"

namespace filigree {

/// Calls `visit(share)` for stops after the start of a segment in a LocalSpace, of which the last is 1. Near
/// the frame's middle they are at most `longest` apart. On the way to a far outlier they widen, and so stay
/// few.
template <class Visit>
void each_stop(const Vec3& from, const Vec3& to, double longest, const Visit& visit) {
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

/// The longest piece of a segment that Embree draws well: its error across one grows as length² / radius.
inline double longest_piece(double radius) {
    return std::max(24 * radius, 2.0);
}

/// How many pieces a tracer cuts the yarn into.
double piece_count(const Yarn& yarn);

/// For each vertex, the share of its strand's length that lies before it. Where strands fork, that is its
/// distance from the first vertex of their connected piece, over the greatest such distance.
Buffer<std::uint32_t> labels_along(const Yarn& yarn);

/// What lies at a height of 0 or less. `height` takes a vertex's number, and is linear along each segment.
Yarn clipped(const Yarn& yarn, LabelKind kind, const std::function<double(std::uint32_t)>& height);

/// What lies within that share of the way along, as labels_along measures it.
Yarn revealed(const Yarn& yarn, LabelKind kind, double share);

/// Of its segments, in the world.
double yarn_length(const Yarn& yarn);

/// Without vertices within a quarter radius of the last, and without segments that retrace earlier ones as
/// closely, as those of a periodic orbit do.
Yarn thinned(const Yarn& yarn);

}  // namespace filigree
