// Rays, hits and surface interactions, in double precision.
#pragma once

#include <cstdint>

#include "primitives/base/algebra.hpp"
#include "renderer/accel/opacity_sample.hpp"

namespace filigree {

inline constexpr int no_object = -1;

/// The camera in a shape's own coordinates, for shapes that depend on it.
struct LocalCamera {
    Vec3 position = Vec3::Zero(), forward = Vec3::UnitY();
    /// At a distance d, a pixel is pixel_base + d × pixel_slope high.
    double pixel_base = 0, pixel_slope = 0;
};

struct Ray {
    Vec3 origin;
    Vec3 direction;  ///< Of unit length.
    double t_max = infinity;
    /// The path's level of detail, in [0, 1) and constant along the path. It chooses the leaf size, between two
    /// successive depths, at which an attractor's limit set is drawn.
    float detail = 0;
    int inside = no_object;  ///< The number of the glass object that the ray travels in.

    const LocalCamera* camera = nullptr;  ///< An Instance sets it for a shape with ShapeTraits::uses_camera.
    OpacitySample opacity_sample = {};

    Vec3 at(double distance) const { return origin + distance * direction; }
};

/// The closest hit so far. The object's Shape defines what the members after `object` mean.
struct Hit {
    double distance = infinity;
    int object = no_object;
    std::uint32_t primitive = 0;
    Vec3 place;
    double size = 0;
};

struct SurfaceInteraction {
    Vec3 position;
    Vec3 normal;     ///< For shading, on the side from which the ray came.
    Vec3 geometric;  ///< The primitive's own normal, on the same side.
    /// Origins for spawned rays, offset from the surface by its error bound: `before` on the side from which
    /// the ray came, and `beyond` on the other.
    Vec3 before, beyond;
    std::uint32_t label = 0;
    bool front = true;    ///< Whether the ray came from the side to which the primitive's normal points.
    bool sampled = true;  ///< Whether EmitterSurface::sample_point can give this point.
    float opacity = 1;    ///< A factor on the object's opacity.
    /// The radius of the bead, the yarn or the piece that was hit. It is infinite for a mesh or a smooth
    /// surface.
    double radius = infinity;
};

inline double largest_coordinate(const Vec3& point) {
    const double x = std::abs(point.x()), y = std::abs(point.y()), z = std::abs(point.z());
    const double larger = x > y ? x : y;
    return larger > z ? larger : z;
}

/// A bound on the rounding error of a position in double precision. It matters for a small scene far from the
/// origin.
inline double rounding_at(const Vec3& position) {
    return 1e-15 * largest_coordinate(position);
}

/// Makes a SurfaceInteraction whose normal is flipped to face the ray, with a ray offset of `ray_offset` along
/// that normal.
inline SurfaceInteraction facing_surface(const Ray& ray, const Vec3& position, const Vec3& normal,
                                         double ray_offset) {
    const bool front = normal.dot(ray.direction) <= 0;
    const Vec3 towards = front ? normal : Vec3(-normal);
    const Vec3 step = (ray_offset + rounding_at(position)) * towards;
    return {position, towards, towards, position + step, position - step, 0, front};
}

/// A direction near this one that does not run along the edges and diagonals of a regular model.
inline Vec3 askew(const Vec3& direction) {
    return unit(direction + Vec3(0.0537, 0.0319, 0.0781));
}

/// The range of distances over which a ray is inside a convex volume. It is empty unless enter <= leave.
struct Interval {
    double enter = infinity, leave = -infinity;

    bool empty() const { return !(enter <= leave); }
};

inline Interval clip_to_box(const Vec3& origin, const Vec3& direction, const Box& box, Interval span) {
    for (int axis = 0; axis < 3; ++axis) {
        const double inverse = 1 / direction[axis];
        const double a = (box.min()[axis] - origin[axis]) * inverse;
        const double b = (box.max()[axis] - origin[axis]) * inverse;
        span.enter = std::max(span.enter, std::min(a, b));
        span.leave = std::min(span.leave, std::max(a, b));
    }
    return span;
}

/// The interval in which a ray is inside a sphere. It is computed from the point of closest approach, which
/// stays accurate when the sphere is small and far.
inline Interval sphere_interval(const Vec3& origin, const Vec3& direction, const Vec3& centre, double radius) {
    const double along = (centre - origin).dot(direction);
    const double inside2 = square(radius) - (centre - origin - along * direction).squaredNorm();
    if (inside2 < 0) return {};
    return {along - std::sqrt(inside2), along + std::sqrt(inside2)};
}

}  // namespace filigree
