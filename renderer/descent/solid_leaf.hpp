// The solid that an attractor starts from, as a ray meets it in the solid's own coordinates.
#pragma once

#include "primitives/solid/solid_system.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// A ray as a piece sees it. Its direction is not of unit length, so that distances stay those of the whole.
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

    /// A mesh's error, as a share of the solid's size.
    double roughness() const { return mesh_ ? 4e-6 : 0; }

    /// Where the ray is inside a convex solid.
    Interval span(const PieceRay& ray) const { return ball_ ? ball_span(ray) : plane_span(ray).first; }

    /// The first wall after `near` by which the ray enters; with `or_leaves`, or by which it leaves.
    std::optional<Wall> next_wall(const PieceRay& ray, double near, bool or_leaves) const {
        return box_ && !or_leaves ? box_entry(ray, near) : any_next_wall(ray, near, or_leaves);
    }
    /// If the ray is inside somewhere in `tip`, the wall by which it leaves.
    std::optional<Wall> way_out(const PieceRay& ray, const Interval& tip) const;

private:
    /// Most solids are made of boxes, whose faces can be taken in pairs and without branches.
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
    /// With the planes at its two ends.
    std::pair<Interval, std::array<std::size_t, 2>> plane_span(const PieceRay& ray) const;
    /// `choose` takes the span, and returns 0 for its start, 1 for its end, or else -1.
    template <class Choose>
    std::optional<Wall> convex_wall(const PieceRay& ray, const Choose& choose) const;
    std::optional<Wall> mesh_wall(const PieceRay& ray, double near) const;

    std::vector<Eigen::Vector4d> planes_;
    std::optional<Box> box_;      // If that is what the planes make.
    std::optional<Affine> ball_;  // To the unit ball.
    std::shared_ptr<const Shape> mesh_;
};

}  // namespace filigree
