// The surface of one attractor point, stored or descended: a sphere or a disc.
#pragma once

#include "renderer/accel/ray.hpp"

namespace filigree {

/// The interaction at a hit on a sphere. It projects the rough hit point `near` onto the sphere, which removes
/// the error of the distance along the ray.
inline SurfaceInteraction sphere_surface(const Ray& ray, const Vec3& near, const Vec3& centre, double radius,
                                         double ray_offset) {
    const Vec3 offset = near - centre;
    const double length = offset.norm();
    const Vec3 normal = length > 0 ? Vec3(offset * (1 / length)) : Vec3(-ray.direction);
    SurfaceInteraction surface = facing_surface(ray, centre + radius * normal, normal, ray_offset);
    surface.radius = radius;
    return surface;
}

inline SurfaceInteraction disc_surface(const Ray& ray, const Vec3& near, const Vec3& centre, const Vec3& normal,
                                       double ray_offset) {
    return facing_surface(ray, near - (near - centre).dot(normal) * normal, normal, ray_offset);
}

/// Shades a bead as if it were the smooth surface through its centre with this normal. Spawned rays start
/// `lift` above that surface, clear of the neighbouring beads, whose shadows would make the beads visible
/// again. Rays transmitted into a sphere start in its middle plane.
inline void smooth_over(SurfaceInteraction& surface, const Ray& ray, const Vec3& centre, Vec3 normal,
                        double lift, bool disc) {
    const Vec3 offset = surface.position - centre;
    const bool from_outside = disc || offset.dot(ray.direction) <= 0;
    // Just past the silhouette, a sphere is visible although the smooth surface there faces away. So the normal
    // is flipped to the side of the bead that was hit.
    if (normal.dot(disc ? surface.normal : offset) < 0) normal = -normal;
    const Vec3 middle = offset - offset.dot(normal) * normal;
    const Vec3 outside = centre + middle + lift * normal;
    const Vec3 inside = disc ? Vec3(centre + middle - lift * normal) : Vec3(centre + 0.98 * middle);
    surface.normal = from_outside ? normal : Vec3(-normal);
    surface.before = from_outside ? outside : inside;
    surface.beyond = from_outside ? inside : outside;
}

}  // namespace filigree
