#include "renderer/trace/shape.hpp"

#include "primitives/base/simd.hpp"
#include "renderer/trace/builders.hpp"

namespace filigree {
namespace {

double distance_to_floor(const Rays& rays, std::size_t i, double height) {
    const double distance = (height - rays.origin[i].z()) / rays.direction[i].z();
    return distance > 0 ? distance : infinity;
}

// These stand apart because a virtual function cannot have a version for each instruction set.
FILIGREE_WIDE void intersect_floor(const Rays& rays, Hits& hits, int object, double height) {
    each_lane(rays.lanes(), [&rays, &hits, object, height](std::size_t i) {
        const double distance = distance_to_floor(rays, i, height);
        const int before = hits.object[i];
        hits.object.set(i, distance < hits.distance[i] ? object : before);
        hits.distance.set(i, std::min(distance, hits.distance[i]));
    });
}

FILIGREE_WIDE void occlude_floor(Rays& rays, double height) {
    each_lane(rays.lanes(), [&rays, height](std::size_t i) {
        const double reach = rays.reach[i];
        rays.reach.set(i, distance_to_floor(rays, i, height) < reach ? 0 : reach);
    });
}

/// An endless level plane, which needs no hierarchy.
class Floor final : public Shape {
public:
    Floor(double height, Use use) : height_(height), deep_(use == Use::glass) {}

    void intersect(const Rays& rays, Hits& hits, int object) const override {
        intersect_floor(rays, hits, object, height_);
    }
    void occlude(Rays& rays) const override { occlude_floor(rays, height_); }
    float effort() const override { return 0.15F; }
    Box bounds() const override {
        return {Vec3(-infinity, -infinity, deep_ ? -infinity : height_), Vec3(infinity, infinity, height_)};
    }
    Inside inside() const override { return Inside::primitives; }
    bool contains(const Ray& ray) const override { return ray.origin.z() < height_; }

    Surface surface(const Ray& ray, const Hit& hit) const override {
        Vec3 position = ray.at(hit.distance);
        position.z() = height_;
        return facing_surface(ray, position, Vec3::UnitZ(), 1e-60);
    }

private:
    double height_;
    bool deep_;
};

}  // namespace

Hit first_hit(const Shape& shape, const Ray& ray, int object) {
    Rays rays;
    Hits hits;
    rays.count = 1;
    rays.set(0, ray);
    hits.set(0, {.distance = ray.reach, .place = Vec3::Zero()});
    shape.intersect(rays, hits, object);
    return hits[0];
}

std::shared_ptr<Shape> make_floor(double height, Use use) {
    return std::make_shared<Floor>(height, use);
}

std::shared_ptr<Shape> make_shape(const std::shared_ptr<const Body>& body, Use use) {
    const Geometry& geometry = body->geometry;
    if (std::holds_alternative<PointSet>(geometry)) return make_points(body, use);
    if (std::holds_alternative<Yarn>(geometry)) return make_yarn(*body, use);
    if (std::holds_alternative<TriangleSet>(geometry)) return make_triangles(body, use);
    if (std::holds_alternative<DeepPatches>(geometry)) return make_patch_descent(*body, use);
    return make_affine_descent(*body, use);
}

}  // namespace filigree
