// A summary of where geometry is, small enough for framing to search many times.
#pragma once

#include <optional>
#include <vector>

#include "primitives/base/arrays.hpp"

namespace filigree {

struct Extent {
    Box bounds;                          ///< Of everything, radii included.
    std::vector<Box> cells;              ///< Small boxes that together hold what should be in the picture.
    std::vector<Vec3> flatness_samples;  ///< A few points of the geometry, which show whether it is flat.

    /// In each cell, the ball that reaches farthest from the middle, as its centre and its radius.
    std::vector<std::pair<Vec3, double>> outermost;
    bool has_user_data = false;  ///< Whether a user's data is among it.

    /// The summary stays small, however many are added.
    void add(const Extent& other);
    /// Scaled about the origin, and then moved.
    Extent placed(double scale, const Vec3& translation) const;
    /// The box around the cells.
    Box core() const;
};

/// Whether a box is as much wider than it is high as a piece of land is.
inline bool lies_low(const Box& box) {
    return box.sizes().z() < 0.35 * box.sizes().head<2>().minCoeff();
}

/// So many cells each way frame a model to about a hundredth of its size.
inline constexpr int finest_extent_side = 32;

struct ExtentOptions {
    Mat3 rotation = Mat3::Identity();  ///< About the origin.
    int side = finest_extent_side;
    std::optional<Box> framed = {};  ///< Balls whose centres lie outside it count for the bounds only.
};

Extent extent_of(const LocalSpace& space, const Buffer<Ball>& balls, const ExtentOptions& options = {});

/// Where the axis of the narrowest upright cylinder around the geometry stands.
Vec2 least_cylinder_axis(const Extent& extent);

/// The normal of a plane that holds all the points, if there is one. It points upwards, or else to the front.
std::optional<Vec3> plane_through(const std::vector<Vec3>& points);

}  // namespace filigree
