// Planes, and the convex solids that they bound.
#pragma once

#include <optional>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

struct Plane {
    Vec3 normal;  ///< Of unit length. It points out, or to the side that is cut away.
    double offset;
    /// What a face in this plane is labelled, in place of its solid's own label.
    std::optional<std::uint32_t> label = {};

    double height(const Vec3& point) const { return normal.dot(point) - offset; }
    /// The map must have an inverse.
    Plane mapped(const Affine& map) const;
};

struct Polyhedron {
    struct Face {
        Plane plane;
        std::vector<Vec3> corners;  ///< Anticlockwise, seen from outside.
    };

    std::vector<Face> faces;

    static Polyhedron of(const Box& box);
    /// Removes what lies above the plane, and closes the rest. Corners within `tolerance` count as in the
    /// plane.
    void clip(const Plane& plane, double tolerance);
    Polyhedron mapped(const Affine& map) const;
    /// Each once.
    std::vector<Vec3> corners() const;
    Box bounds() const;
};

/// 98 directions, evenly spread and with the axes and diagonals among them, for wrapping a model roughly.
const std::vector<Vec3>& wrapping_directions();

}  // namespace filigree
