#include "renderer/trace/shape.hpp"

#include "renderer/trace/builders.hpp"

namespace filigree {
namespace {

/// An endless level plane, which needs no hierarchy.
class Floor final : public Shape {
public:
    explicit Floor(double height) : height_(height) {}

    void intersect(std::span<const Ray> rays, std::span<Hit> hits, int object) const override {
        for (std::size_t i = 0; i < rays.size(); ++i) {
            const double distance = distance_along(rays[i]);
            if (distance > 0 && distance < hits[i].distance) {
                hits[i].distance = distance;
                hits[i].object = object;
            }
        }
    }

    void occlude(std::span<const Ray> rays, std::span<std::uint8_t> blocked) const override {
        for (std::size_t i = 0; i < rays.size(); ++i) {
            const double distance = distance_along(rays[i]);
            if (distance > 0 && distance < rays[i].reach) blocked[i] = 1;
        }
    }

    Surface surface(const Ray& ray, const Hit& hit) const override {
        Vec3 position = ray.at(hit.distance);
        position.z() = height_;
        return facing_surface(ray, position, Vec3::UnitZ(), 1e-60);
    }

private:
    double distance_along(const Ray& ray) const { return (height_ - ray.origin.z()) / ray.direction.z(); }

    double height_;
};

}  // namespace

std::shared_ptr<Shape> make_floor(double height) {
    return std::make_shared<Floor>(height);
}

std::shared_ptr<Shape> make_shape(const std::shared_ptr<const Body>& body, bool solid) {
    const Geometry& geometry = body->geometry;
    if (std::holds_alternative<PointSet>(geometry)) return make_points(body, solid);
    if (std::holds_alternative<Yarn>(geometry)) return make_yarn(*body, solid);
    if (std::holds_alternative<TriangleSet>(geometry)) return make_triangles(body);
    if (std::holds_alternative<DeepPatches>(geometry)) return make_patch_descent(*body);
    return make_affine_descent(*body);
}

}  // namespace filigree
