#include "renderer/shapes/instance.hpp"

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

void Instance::to_local(const Rays& rays, Rays& local) const {
    local.count = rays.count;
    local.camera = &camera_;
    local.opacity_samples = rays.opacity_samples;
    local.are_scattered = rays.are_scattered;
    rays_to_local(placement_, rays, local);
}

void Instance::intersect_batch(const Rays& rays, Hits& hits, int object) const {
    if (direct_) return shape_->intersect_batch(rays, hits, object);
    Rays local;
    to_local(rays, local);
    Column<double> before;
    distances_to_local(placement_, hits, rays.count, before);
    shape_->intersect_batch(local, hits, object);
    distances_to_world(placement_, hits, rays.count, before, object);
}

void Instance::occlude_batch(Rays& rays) const {
    if (direct_) return shape_->occlude_batch(rays);
    Rays local;
    to_local(rays, local);
    shape_->occlude_batch(local);
    for (const std::size_t i :
         positive_lanes(rays.t_max, rays.count).without(positive_lanes(local.t_max, rays.count)))
        rays.t_max.set(i, 0);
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

void Instance::finish_placed_surfaces(SurfaceBatch& surfaces, Lanes lanes) const {
    Column<Vec3> directions;
    surfaces_to_local(placement_, surfaces, lanes, directions);
    shape_->finish_surfaces(surfaces, lanes);
    surfaces_to_world(placement_, surfaces, lanes, directions);
}

}  // namespace filigree
