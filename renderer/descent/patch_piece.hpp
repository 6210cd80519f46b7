// A square piece of a patch, bounded through its control points, and the clipping of its parameters to a ray.
#pragma once

#include <vector>

#include "primitives/surface/bezier.hpp"

namespace filigree {

/// A rectangle of (u, v).
struct ParameterBox {
    Vec2 low, high;

    Vec2 middle() const { return (low + high) / 2; }
    Vec2 half() const { return (high - low) / 2; }
};

struct PatchPiece {
    std::uint32_t patch = 0;
    ParameterBox range;
    Box hull;
    Jet middle;
    Vec2 speed;           ///< Bounds on the first derivatives: by u, and by v.
    Vec3 bend;            ///< Bounds on the second derivatives: by uu, uv and vv.
    double diagonal = 0;  ///< Times a grid cell's side in (u, v), this bounds the cell's diagonals in space.

    /// A bound on how far the patch departs from its linear approximation at a point, within ±`half` of that
    /// point in (u, v).
    double sag(const Vec2& half) const {
        return (bend[0] * square(half.x()) + bend[2] * square(half.y())) / 2 + bend[1] * half.x() * half.y();
    }
};

/// Appends the 4ⁿ pieces of a patch at level n.
void split_patch(const BezierNet& net, std::uint32_t patch, int level, std::vector<PatchPiece>& pieces);

/// Narrows `box`, at whose middle `jet` is given in ray space, to where the tangent parallelogram comes within
/// `margin` of the Z axis between `near` and `far`. Returns whether anything is left. Since the margin shrinks
/// with the square of the box, one such step goes down many levels of the maps.
inline bool clip_to_ray(ParameterBox& box, const Jet& jet, double margin, double near, double far) {
    const Vec2 half = box.half();
    const Vec2 middle = box.middle();
    const Vec2 centre = jet.point.head<2>();
    const std::array<const Vec3*, 2> sides{&jet.along_u, &jet.along_v};
    const Vec2 lengths(jet.along_u.head<2>().norm(), jet.along_v.head<2>().norm());
    if (centre.squaredNorm() > square(margin + lengths.dot(half))) return false;
    for (int axis = 0; axis < 2; ++axis) {
        const Vec3& own = *sides[axis];
        const Vec3& other = *sides[1 - axis];
        double low = -half[axis];
        double high = half[axis];
        // Keeps the s for which from <= slope × s <= to.
        const auto keep = [&](double slope, double from, double to) {
            const double inverse = 1 / (slope != 0 ? slope : 1e-200);
            low = std::max(low, std::min(from * inverse, to * inverse));
            high = std::min(high, std::max(from * inverse, to * inverse));
        };
        if (const double width = margin * lengths[1 - axis]; width > 0) {
            const double across = centre.x() * other.y() - centre.y() * other.x();
            keep(own.x() * other.y() - own.y() * other.x(), -width - across, width - across);
        }
        if (lengths[axis] > 0) {
            const double along = centre.dot(own.head<2>());
            const double width =
                margin * lengths[axis] + std::abs(own.head<2>().dot(other.head<2>())) * half[1 - axis];
            keep(square(lengths[axis]), -width - along, width - along);
        }
        const double depth = margin + std::abs(other.z()) * half[1 - axis];
        keep(own.z(), near - depth - jet.point.z(), far + depth - jet.point.z());
        if (low > high) return false;
        box.low[axis] = std::max(box.low[axis], middle[axis] + low);
        box.high[axis] = std::min(box.high[axis], middle[axis] + high);
    }
    return true;
}

}  // namespace filigree
