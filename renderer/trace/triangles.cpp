// Triangles: a mesh object, or the deterministic method from a triangle.
#include "renderer/trace/builders.hpp"
#include "renderer/trace/stored_shape.hpp"

namespace filigree {
namespace {

class Triangles final : public StoredShape {
public:
    explicit Triangles(const std::shared_ptr<const Body>& body)
        : StoredShape(std::get<TriangleSet>(body->geometry).frame),
          body_(body),
          set_(std::get<TriangleSet>(body->geometry)) {
        const auto geometry = embree::new_geometry(RTC_GEOMETRY_TYPE_TRIANGLE);
        embree::share(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, set_.vertices);
        embree::share(geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, set_.triangles);
        add_scene(embree::build({geometry.get()}, RTC_BUILD_QUALITY_MEDIUM, RTC_SCENE_FLAG_ROBUST));
    }

    Surface surface(const Ray& ray, const Hit& hit) const override {
        const auto [a, b, c] = corners(hit.primitive);
        const Vec3 cross = (b - a).cross(c - a);
        const Vec3 normal = cross.squaredNorm() > 0 ? cross.normalized() : ray.direction;
        Vec3 p = frame_.to_local(ray.at(hit.distance));
        p -= (p - a).dot(normal) * normal;
        const double slack = 1e-6 * ((b - a).lpNorm<1>() + (c - a).lpNorm<1>());
        Surface result = facing_surface(ray, frame_.to_world(p), normal, clearance(p, slack));
        if (!set_.labels.empty()) result.label = set_.labels[hit.primitive];
        if (set_.normals.empty()) return result;

        const auto& indices = set_.triangles[hit.primitive];
        const Vec3 smooth = (c - b).cross(p - b).norm() * set_.normals[indices[0]].unpack() +
                            (a - c).cross(p - c).norm() * set_.normals[indices[1]].unpack() +
                            (b - a).cross(p - a).norm() * set_.normals[indices[2]].unpack();
        if (smooth.squaredNorm() > 0)
            result.normal = std::copysign(1.0, smooth.dot(result.normal)) * smooth.normalized();
        return result;
    }

    std::size_t part_count() const override { return set_.normals.empty() ? set_.triangles.size() : 0; }
    double part_area(std::size_t part) const override {
        const auto [a, b, c] = corners(part);
        return (b - a).cross(c - a).norm() / 2 * square(unit_);
    }
    Surface part_point(std::size_t part, const Vec2& u) const override {
        const auto [a, b, c] = corners(part);
        const Vec3 p = a + std::sqrt(u.x()) * (b - a + u.y() * (c - b));
        return surface({frame_.to_world(p), Vec3::UnitZ()}, {0, 0, static_cast<std::uint32_t>(part), p});
    }
    bool is_sheet() const override { return true; }

private:
    std::array<Vec3, 3> corners(std::size_t triangle) const {
        const auto& [a, b, c] = set_.triangles[triangle];
        return {set_.vertices[a].centre(), set_.vertices[b].centre(), set_.vertices[c].centre()};
    }

    std::shared_ptr<const Body> body_;
    const TriangleSet& set_;
};

}  // namespace

std::shared_ptr<Shape> make_triangles(const std::shared_ptr<const Body>& body) {
    return std::make_shared<Triangles>(body);
}

}  // namespace filigree
