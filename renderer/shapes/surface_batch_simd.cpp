#include "renderer/shapes/surface_batch.hpp"

#include "renderer/accel/column_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

/// As facing_surface.
FILIGREE_INLINE void set_surfaces(SurfaceBatch& surfaces, std::size_t i, Double3 place, Double3 normal,
                                  Double ray_offset) {
    const Double3 towards = select(dot(normal, load(surfaces.direction, i)) <= 0, Double(1), -1) * normal;
    const Double3 step = (ray_offset + 1e-15 * largest_magnitude(place)) * towards;
    store(surfaces.position, i, place);
    store(surfaces.normal, i, towards);
    store(surfaces.before, i, place + step);
    store(surfaces.beyond, i, place - step);
}

/// As sphere_surface, for a sphere in local space. `slack` and `base` are as for StoredShape::ray_offset.
FILIGREE_INLINE void set_spheres(SurfaceBatch& surfaces, std::size_t i, const LocalSpace& space, Double3 local,
                                 Double radius, Double3 base, Double slack) {
    const double to_world = 1 / space.scale;
    const Double3 centre = to_world * local + splat<Double>(space.origin);
    const Double3 offset = load(surfaces.position, i) - centre;
    const Double length = sqrt(squared_norm(offset));
    const Double3 normal = select(length > 0, (1 / length) * offset, -load(surfaces.direction, i));
    set_surfaces(surfaces, i, centre + (radius * to_world) * normal, normal,
                 (3e-7 * largest_magnitude(base) + slack) * to_world);
}

}  // namespace

void finish_balls(const BallColumns& balls, const LocalSpace& space, SurfaceBatch& surfaces, Lanes lanes) {
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Double3 centre = to<double>(load(balls.centre, i));
        const Double radius = to<double>(load(balls.radius, i));
        set_spheres(surfaces, i, space, centre, radius, centre, 1e-5 * radius);
    }
}

void finish_rods(const BallColumns& starts, const BallColumns& ends, const LocalSpace& space,
                 SurfaceBatch& surfaces, Lanes lanes, Column<double>& along) {
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Double3 start = to<double>(load(starts.centre, i)),
                      step = to<double>(load(ends.centre, i)) - start;
        const Double3 near = space.scale * (load(surfaces.position, i) - splat<Double>(space.origin));
        const Double radius = to<double>(load(starts.radius, i)), length_squared = squared_norm(step);
        const Double share = clamp(dot(near - start, step) / (length_squared + 1e-300), 0, 1);
        store(along, i, share);
        set_spheres(surfaces, i, space, start + share * step, radius, start,
                    1e-4 * radius + min(1e-6 * length_squared / radius, 1e-3 * sqrt(length_squared)));
    }
}

void finish_floor(double height, SurfaceBatch& surfaces, Lanes lanes) {
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Double x = load(surfaces.position.x, i), y = load(surfaces.position.y, i);
        const Double side = select(load(surfaces.direction.z, i) <= 0, Double(1), -1);
        const Double step = side * (floor_ray_offset + 1e-15 * largest_magnitude(Double3{x, y, height}));
        store(surfaces.position.z, i, Double(height));
        store(surfaces.normal, i, Double3{0, 0, side});
        store(surfaces.before, i, Double3{x, y, height + step});
        store(surfaces.beyond, i, Double3{x, y, height - step});
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
