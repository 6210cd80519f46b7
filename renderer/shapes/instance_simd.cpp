#include "renderer/shapes/instance.hpp"

#include "renderer/accel/column_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

FILIGREE_INLINE Axes<Double> turn_of(const Similarity& placement) {
    const double* columns = placement.rotation.data();
    return {splat<Double>(columns), splat<Double>(columns + 3), splat<Double>(columns + 6)};
}

FILIGREE_INLINE Double3 point_to_local(const Similarity& placement, double shrink, Double3 point) {
    return shrink * turn_of(placement).to_local(point - splat<Double>(placement.translation));
}

FILIGREE_INLINE Double3 point_to_world(const Similarity& placement, Double3 point) {
    return placement.scale * turn_of(placement).to_world(point) + splat<Double>(placement.translation);
}

}  // namespace

void rays_to_local(const Similarity& placement, const Rays& rays, Rays& local) {
    const double shrink = 1 / placement.scale;
    for (std::size_t i = 0; i < rays.count; i += width) {
        store(local.origin, i, point_to_local(placement, shrink, load(rays.origin, i)));
        store(local.direction, i, turn_of(placement).to_local(load(rays.direction, i)));
        store(local.t_max, i, load(rays.t_max, i) * shrink);
        store(local.detail, i, load(rays.detail, i));
        store(local.inside, i, load(rays.inside, i));
    }
}

void distances_to_local(const Similarity& placement, Hits& hits, std::size_t count, Column<double>& saved) {
    const double shrink = 1 / placement.scale;
    for (std::size_t i = 0; i < count; i += width) {
        store(saved, i, load(hits.distance, i));
        store(hits.distance, i, load(saved, i) * shrink);
    }
}

void distances_to_world(const Similarity& placement, Hits& hits, std::size_t count, const Column<double>& saved,
                        int object) {
    for (std::size_t i = 0; i < count; i += width)
        store(hits.distance, i,
              select(equal(load(hits.object, i), object), load(hits.distance, i) * placement.scale,
                     load(saved, i)));
}

void surfaces_to_local(const Similarity& placement, SurfaceBatch& surfaces, Lanes lanes, Column<Vec3>& saved) {
    const double shrink = 1 / placement.scale;
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        store(saved, i, load(surfaces.direction, i));
        store(surfaces.position, i, point_to_local(placement, shrink, load(surfaces.position, i)));
        store(surfaces.direction, i, turn_of(placement).to_local(load(saved, i)));
    }
}

void surfaces_to_world(const Similarity& placement, SurfaceBatch& surfaces, Lanes lanes,
                       const Column<Vec3>& saved) {
    const double error = placing_error / 2 * largest_coordinate(placement.translation);
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Double3 normal = turn_of(placement).to_world(load(surfaces.normal, i));
        store(surfaces.direction, i, load(saved, i));
        store(surfaces.normal, i, normal);
        store(surfaces.position, i, point_to_world(placement, load(surfaces.position, i)));
        store(surfaces.before, i, point_to_world(placement, load(surfaces.before, i)) + error * normal);
        store(surfaces.beyond, i, point_to_world(placement, load(surfaces.beyond, i)) - error * normal);
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
