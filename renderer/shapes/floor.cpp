#include "renderer/shapes/floor.hpp"

#include "primitives/base/simd.hpp"
#include "renderer/shapes/interior.hpp"

namespace filigree {
namespace {

double distance_to_floor(const Rays& rays, std::size_t i, double height) {
    const double distance = (height - rays.origin[i].z()) / rays.direction[i].z();
    return distance > 0 ? distance : infinity;
}

// These are free functions because a virtual one cannot be cloned for each instruction set
// (FILIGREE_MULTIVERSION).
FILIGREE_MULTIVERSION void intersect_floor(const Rays& rays, Hits& hits, int object, double height) {
    each_lane(rays.lanes(), [&rays, &hits, object, height](std::size_t i) {
        const double distance = distance_to_floor(rays, i, height);
        const int before = hits.object[i];
        hits.object.set(i, distance < hits.distance[i] ? object : before);
        hits.distance.set(i, std::min(distance, hits.distance[i]));
    });
}

FILIGREE_MULTIVERSION void occlude_floor(Rays& rays, double height) {
    each_lane(rays.lanes(), [&rays, height](std::size_t i) {
        const double t_max = rays.t_max[i];
        rays.t_max.set(i, distance_to_floor(rays, i, height) < t_max ? 0 : t_max);
    });
}

/// The ray offset. A floor's height and normal are exact, so any positive offset will do.
constexpr double floor_ray_offset = 1e-60;

FILIGREE_MULTIVERSION void finish_floor(SurfaceBatch& surfaces, Lanes lanes, double height) {
    each_lane(lanes, [&surfaces, height](std::size_t i) {
        const Vec3 near = surfaces.position[i];
        surfaces.face(i, {near.x(), near.y(), height}, {0, 0, 1}, floor_ray_offset);
        surfaces.label.set(i, 0);
    });
}

class FloorShape final : public Shape, Interior {
public:
    FloorShape(double height, ShapeRole role) : height_(height), deep_(role == ShapeRole::solid) {
        traits_ = {.effort = 0.15F, .finishes_surfaces = true};
    }

    void intersect(const Ray& ray, Hit& hit, int object) const override {
        const double distance = (height_ - ray.origin.z()) / ray.direction.z();
        if (!(distance > 0 && distance < hit.distance)) return;
        hit.distance = distance;
        hit.object = object;
    }
    bool occludes(const Ray& ray) const override { return first_hit(*this, ray).object != no_object; }
    void intersect_batch(const Rays& rays, Hits& hits, int object) const override {
        intersect_floor(rays, hits, object, height_);
    }
    void occlude_batch(Rays& rays) const override { occlude_floor(rays, height_); }
    Box bounds() const override {
        return {Vec3(-infinity, -infinity, deep_ ? -infinity : height_), Vec3(infinity, infinity, height_)};
    }
    const Interior* interior() const override { return this; }
    std::uint32_t label_inside(const Ray& /*ray*/) const override { return 0; }
    bool contains(const Ray& ray) const override { return ray.origin.z() < height_; }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        Vec3 position = ray.at(hit.distance);
        position.z() = height_;
        return facing_surface(ray, position, Vec3::UnitZ(), floor_ray_offset);
    }
    void finish_surfaces(SurfaceBatch& surfaces, Lanes lanes) const override {
        finish_floor(surfaces, lanes, height_);
    }

private:
    double height_;
    bool deep_;
};

}  // namespace

std::shared_ptr<const Shape> make_floor(double height, ShapeRole role) {
    return std::make_shared<FloorShape>(height, role);
}

}  // namespace filigree
