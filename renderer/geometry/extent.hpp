// A summary of where geometry is, small enough for framing to search many times.
#pragma once

#include <optional>
#include <vector>

#include "primitives/base/arrays.hpp"

namespace filigree {

struct Extent {
    Box bounds;                          ///< The box around all the geometry, radii included.
    std::vector<Box> cells;              ///< Small boxes that together hold what should be in the picture.
    std::vector<Vec3> flatness_samples;  ///< A few points of the geometry, which show whether it is flat.

    /// In each cell, the ball that reaches farthest from the middle, as its centre and its radius.
    std::vector<std::pair<Vec3, double>> outermost;
    bool has_user_data = false;  ///< Whether any of the geometry is a user's data.

    /// Merges in another extent. Cells are combined on a grid when there are too many, so the summary stays
    /// small.
    void add(const Extent& other);
    /// A copy that is scaled about the origin, and then translated.
    Extent placed(double scale, const Vec3& translation) const;
    /// The box around the cells.
    Box core() const;
};

/// Whether a box is much wider than it is high, as terrain is.
inline bool lies_low(const Box& box) {
    return box.sizes().z() < 0.35 * box.sizes().head<2>().minCoeff();
}

/// The cells along each axis of the finest grid, enough to frame a model to about a hundredth of its size.
inline constexpr int finest_extent_side = 32;

struct ExtentOptions {
    Mat3 rotation = Mat3::Identity();  ///< Applied to the balls, about the origin.
    int side = finest_extent_side;
    std::optional<Box> framed = {};  ///< Balls whose centres lie outside it count for the bounds only.
};

Extent extent_of(const LocalSpace& space, const Buffer<Ball>& balls, const ExtentOptions& options = {});

/// The x and y of the axis of the narrowest vertical cylinder around the geometry.
Vec2 least_cylinder_axis(const Extent& extent);

/// The normal of a plane that holds all the points, if there is one. It points upwards, or to the front (-Y) if
/// the plane is vertical.
std::optional<Vec3> plane_through(const std::vector<Vec3>& points);

}  // namespace filigree
