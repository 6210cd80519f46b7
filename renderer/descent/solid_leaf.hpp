// Intersects rays with the solid that an attractor starts from, in that solid's own coordinates.
#pragma once

#include "primitives/solid/solid_system.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// A ray in a piece's own coordinates. Its direction is not normalised, so that distances along it stay those
/// of local space.
struct PieceRay {
    Vec3 origin, direction;
    /// How far the piece is grown, so that rounding opens no crack between neighbours.
    double slack;
};

class SolidLeaf {
public:
    struct Wall {
        double distance;
        Vec3 normal;  ///< Outwards, and of any length.
    };

    SolidLeaf(const BvhBuilder& builder, const Solid& solid, ShapeRole role);

    /// The rounding error of a hit on a mesh, as a share of the solid's size. It is 0 for other solids.
    double roughness() const { return mesh_ ? 4e-6 : 0; }

    /// The interval in which the ray is inside the solid, which must be convex and not a mesh.
    Interval span(const PieceRay& ray) const { return ball_ ? ball_span(ray) : plane_span(ray).first; }

    /// The first wall after `near` through which the ray enters the solid. With `or_leaves`, an exit counts
    /// too.
    std::optional<Wall> next_wall(const PieceRay& ray, double near, bool or_leaves) const {
        return box_ && !or_leaves ? box_entry(ray, near) : any_next_wall(ray, near, or_leaves);
    }
    /// The wall through which the ray leaves the solid, if it is inside somewhere in the interval `tip`.
    std::optional<Wall> exit_point(const PieceRay& ray, const Interval& tip) const;

private:
    /// The slab test, for the common case of a box, whose faces can be taken in pairs and without branches.
    std::optional<Wall> box_entry(const PieceRay& ray, double near) const {
        Vec3 enters;
        double enter = -infinity, leave = infinity;
        for (int axis = 0; axis < 3; ++axis) {
            const double inverse = 1 / (ray.direction[axis] + std::copysign(1e-200, ray.direction[axis]));
            const double a = (box_->min()[axis] - ray.slack - ray.origin[axis]) * inverse;
            const double b = (box_->max()[axis] + ray.slack - ray.origin[axis]) * inverse;
            enters[axis] = std::min(a, b);
            enter = std::max(enter, enters[axis]);
            leave = std::min(leave, std::max(a, b));
        }
        if (!(enter <= leave && enter > near)) return std::nullopt;
        const int face = enters[0] == enter ? 0 : enters[1] == enter ? 1 : 2;
        Wall wall{enter, Vec3::Zero()};
        wall.normal[face] = -std::copysign(1.0, ray.direction[face]);
        return wall;
    }
    std::optional<Wall> any_next_wall(const PieceRay& ray, double near, bool or_leaves) const;
    Interval ball_span(const PieceRay& ray) const;
    /// The interval in which the ray is inside the polyhedron, and the indices of its entry and exit planes.
    std::pair<Interval, std::array<std::size_t, 2>> plane_span(const PieceRay& ray) const;
    /// The wall at one end of the ray's interval in a convex solid. `choose(span)` returns 0 for the entry, 1
    /// for the exit, or -1 for neither.
    template <class Choose>
    std::optional<Wall> convex_wall(const PieceRay& ray, const Choose& choose) const;
    std::optional<Wall> mesh_wall(const PieceRay& ray, double near) const;

    std::vector<Eigen::Vector4d> planes_;
    std::optional<Box> box_;      // Set if the planes form an axis-aligned box.
    std::optional<Affine> ball_;  // For an ellipsoid, the map from it to the unit ball.
    std::shared_ptr<const Shape> mesh_;
};

}  // namespace filigree
