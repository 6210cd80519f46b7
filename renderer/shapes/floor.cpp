#include "renderer/shapes/floor.hpp"

#include "renderer/shapes/interior.hpp"
#include "renderer/shapes/surface_batch.hpp"

namespace filigree {
namespace {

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
        finish_floor(height_, surfaces, lanes);
        surfaces.label.fill(lanes.first, lanes.end, 0);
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
