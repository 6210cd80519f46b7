// Lines that run back along themselves.
#include <set>

#include "primitives/base/random.hpp"
#include "primitives/curve/tube.hpp"
#include "renderer/geometry/geometry.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/shapes/round_cone.hpp"
#include "renderer/shapes/shape.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {
namespace {

/// Each is a strand of radius 50, in a LocalSpace's units.
std::vector<Yarn> retracing_yarns() {
    std::vector<Yarn> yarns;
    const Vec3 a(-500, 0, 0), b(500, 0, 0), c(-300, 0, 0), slant(300, 400, 100);
    for (const std::vector<Vec3>& points : std::vector<std::vector<Vec3>>{{a, b, c},
                                                                          {a, b, a},
                                                                          {a, b, b, b, a, b, a, c},
                                                                          {a, b, c + Vec3(0, 0.01, 0)},
                                                                          {a, b, c + Vec3(0, 0, 30)},
                                                                          {-slant, slant, -0.7 * slant, b},
                                                                          {c, b, a, c},
                                                                          {a, b, b - Vec3(20, 0, 0), b}}) {
        Yarn& yarn = yarns.emplace_back();
        for (const Vec3& point : points) yarn.vertices.push_back(LocalSpace().ball(point, 50));
        yarn.straight.assign(points.size(), 1);
        yarn.strands.push_back({.first = 0,
                                .count = static_cast<std::uint32_t>(points.size()),
                                .closed = points.size() > 3 && points.front() == points.back()});
    }
    return yarns;
}

/// A ray from outside towards a point that is well within the yarn.
Ray ray_into(const Yarn& yarn, Random& random) {
    const std::size_t i = random.below(yarn.vertices.size() - 1);
    const auto any_direction = [&] {
        const double z = 2 * random.uniform() - 1, angle = 2 * pi * random.uniform();
        return Vec3(std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z);
    };
    const Vec3 on_axis = RoundCone(yarn.vertices[i], yarn.vertices[i + 1]).centre_at(random.uniform());
    const Vec3 inside = on_axis + 45 * any_direction(), direction = any_direction();
    return {inside - 2000 * direction, direction};
}

}  // namespace

TEST_CASE("a line that runs back along itself is solid to every kind of ray") {
    const BvhBuilder builder;
    int number = 0;
    for (const Yarn& yarn : retracing_yarns()) {
        for (const ShapeOptions& options :
             {ShapeOptions(), {.wide_bvh = true}, {.wide_bvh = true}, {.role = ShapeRole::solid}}) {
            INFO("yarn " << number++ / 4);
            const auto shape =
                std::make_shared<const Geometry>(YarnGeometry{yarn})->make_shape(builder, options);
            Random random(1);
            Rays rays{};
            rays.are_scattered = number % 2 == 0;
            Hits hits{};
            for (; rays.count < batch_size; ++rays.count) {
                rays.set(rays.count, ray_into(yarn, random));
                hits.set(rays.count, {.place = Vec3::Zero()});
            }
            Rays shadows = rays;
            shape->intersect_batch(rays, hits, 0);
            shape->occlude_batch(shadows);
            int wrong = 0;
            for (std::size_t i = 0; i < batch_size; ++i) {
                double nearest = infinity;
                for (std::size_t k = 1; k < yarn.vertices.size(); ++k) {
                    const RoundCone cone(yarn.vertices[k - 1], yarn.vertices[k]);
                    if (cone.length > 0)
                        nearest = std::min(nearest, cone.span(rays[i].origin, rays[i].direction).enter);
                }
                Hit single{.place = Vec3::Zero()};
                shape->intersect(rays[i], single, 0);
                const bool is_right = std::abs(hits.distance[i] - nearest) < 0.1 &&
                                      std::abs(single.distance - nearest) < 0.1 && shadows.t_max[i] == 0 &&
                                      shape->occludes(rays[i]);
                wrong += is_right ? 0 : 1;
            }
            CHECK(wrong == 0);
        }
    }
}

TEST_CASE("a line that runs back along itself is exported as closed shells that fill it") {
    int number = 0;
    for (const Yarn& yarn : retracing_yarns()) {
        INFO("yarn " << number++);
        const TriangleSet mesh = tube_shells(yarn, 16);
        CHECK(static_cast<double>(mesh.triangles.size()) <= tube_triangle_bound(yarn, 16));
        std::set<std::array<float, 3>> places;
        for (const Ball& vertex : mesh.vertices) {
            const Eigen::Vector3f place = vertex.centre().cast<float>();
            places.insert({place.x(), place.y(), place.z()});
        }
        CHECK(places.size() == mesh.vertices.size());
        Random random(2);
        double least_winding = infinity;
        for (int i = 0; i < 30; ++i) {
            const Vec3 point = ray_into(yarn, random).at(2000);
            double solid_angle = 0;
            for (const auto& triangle : mesh.triangles) {
                const auto towards = [&](int k) {
                    return (mesh.vertices[triangle[k]].centre() - point).normalized();
                };
                const Vec3 a = towards(0), b = towards(1), c = towards(2);
                solid_angle += 2 * std::atan2(a.dot(b.cross(c)), 1 + a.dot(b) + b.dot(c) + c.dot(a));
            }
            least_winding = std::min(least_winding, solid_angle / (4 * pi));
        }
        CHECK(least_winding > 0.999);
    }
}

}  // namespace filigree::test
