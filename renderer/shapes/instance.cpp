#include "renderer/shapes/instance.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {

Instance::Instance(std::shared_ptr<const Shape> shape, const Similarity& placement, const LocalCamera& camera)
    : shape_(std::move(shape)),
      interior_(shape_->interior()),
      placement_(placement),
      camera_(camera),
      direct_(placement.is_identity() && !shape_->traits().uses_camera),
      bounds_(placement.is_identity() ? shape_->bounds() : placement.to_world(shape_->bounds())),
      tolerance_(placement.scale * shape_->traits().tolerance + placing_error * placement.translation.norm()),
      effort_(shape_->traits().effort) {}

void Instance::intersect(const Ray& ray, Hit& hit, int object) const {
    Hit local{.distance = hit.distance * (1 / placement_.scale), .place = Vec3::Zero()};
    shape_->intersect(to_local(ray), local, object);
    if (local.object == no_object) return;
    hit = local;
    hit.distance *= placement_.scale;
}

FILIGREE_MULTIVERSION void Instance::to_local(const Rays& rays, Rays& local) const {
    local.count = rays.count;
    local.camera = &camera_;
    local.opacity_samples = rays.opacity_samples;
    each_lane(rays.lanes(), [&rays, &local, placement = placement_](std::size_t i) {
        local.origin.set(i, placement.to_local(rays.origin[i]));
        local.direction.set(i, placement.direction_to_local(rays.direction[i]));
        local.t_max.set(i, rays.t_max[i] * (1 / placement.scale));
        local.detail.set(i, rays.detail[i]);
        local.inside.set(i, rays.inside[i]);
    });
}

void Instance::intersect_batch(const Rays& rays, Hits& hits, int object) const {
    if (direct_) return shape_->intersect_batch(rays, hits, object);
    Rays local;
    to_local(rays, local);
    Column<double> before;
    const double scale = placement_.scale;
    each_lane(rays.lanes(), [&before, &hits, inverse = 1 / scale](std::size_t i) {
        before.set(i, hits.distance[i]);
        hits.distance.set(i, before[i] * inverse);
    });
    shape_->intersect_batch(local, hits, object);
    each_lane(rays.lanes(), [&before, &hits, object, scale](std::size_t i) {
        const double placed = hits.distance[i] * scale;
        const double other = before[i];
        hits.distance.set(i, hits.object[i] == object ? placed : other);
    });
}

void Instance::occlude_batch(Rays& rays) const {
    if (direct_) return shape_->occlude_batch(rays);
    Rays local;
    to_local(rays, local);
    shape_->occlude_batch(local);
    each_lane(rays.lanes(), [&rays, &local](std::size_t i) {
        const double t_max = rays.t_max[i];
        rays.t_max.set(i, local.t_max[i] > 0 ? t_max : 0);
    });
}

SurfaceInteraction Instance::placed_surface(const Ray& ray, const Hit& hit) const {
    Hit local = hit;
    local.distance *= 1 / placement_.scale;
    SurfaceInteraction surface = shape_->surface(to_local(ray), local);
    surface.position = placement_.to_world(surface.position);
    surface.radius *= placement_.scale;
    surface.normal = placement_.direction_to_world(surface.normal);
    surface.geometric = placement_.direction_to_world(surface.geometric);
    const Vec3 step = placing_error / 2 * largest_coordinate(placement_.translation) * surface.geometric;
    surface.before = placement_.to_world(surface.before) + step;
    surface.beyond = placement_.to_world(surface.beyond) - step;
    return surface;
}

FILIGREE_MULTIVERSION void Instance::finish_placed_surfaces(SurfaceBatch& surfaces, Lanes lanes) const {
    Column<Vec3> directions;
    each_lane(lanes, [&, placement = placement_](std::size_t i) {
        directions.set(i, surfaces.direction[i]);
        surfaces.position.set(i, placement.to_local(surfaces.position[i]));
        surfaces.direction.set(i, placement.direction_to_local(surfaces.direction[i]));
    });
    shape_->finish_surfaces(surfaces, lanes);
    const double error = placing_error / 2 * largest_coordinate(placement_.translation);
    each_lane(lanes, [&, placement = placement_, error](std::size_t i) {
        const Vec3 normal = placement.direction_to_world(surfaces.normal[i]);
        surfaces.direction.set(i, directions[i]);
        surfaces.normal.set(i, normal);
        surfaces.position.set(i, placement.to_world(surfaces.position[i]));
        surfaces.before.set(i, placement.to_world(surfaces.before[i]) + error * normal);
        surfaces.beyond.set(i, placement.to_world(surfaces.beyond[i]) - error * normal);
    });
}

}  // namespace filigree
