// Planes, and the convex solids that they bound.
#pragma once

#include <optional>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

struct Plane {
    Vec3 normal;  ///< A unit vector that points out of the solid, or to the side that is cut away.
    double offset;
    /// The label for a face that lies in this plane, which overrides the label of its solid.
    std::optional<std::uint32_t> label = {};

    double height(const Vec3& point) const { return normal.dot(point) - offset; }
    /// Returns the plane's image under `map`, which must be invertible.
    Plane mapped(const Affine& map) const;
};

struct Polyhedron {
    struct Face {
        Plane plane;
        std::vector<Vec3> corners;  ///< Anticlockwise, seen from outside.
    };

    std::vector<Face> faces;

    static Polyhedron of(const Box& box);
    /// Removes what lies above the plane, and closes the opening with a new face. Corners within `tolerance` of
    /// the plane count as lying in it.
    void clip(const Plane& plane, double tolerance);
    Polyhedron mapped(const Affine& map) const;
    /// Returns the distinct corners of all the faces.
    std::vector<Vec3> corners() const;
    Box bounds() const;
};

/// Returns 98 unit vectors, evenly spread and with the axes and diagonals among them. A model's extreme points
/// in these directions approximate its convex hull.
const std::vector<Vec3>& wrapping_directions();

}  // namespace filigree
