#include "primitives/base/random.hpp"
#include "primitives/surface/closure.hpp"
#include "renderer/geometry/geometry.hpp"
#include "renderer/shapes/interior.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {
namespace {

/// An arrow of no length, and one from the origin to `tip`, whose label is 7.
Geometry arrow_to(const Vec3& tip, double radius) {
    const LocalSpace space = LocalSpace::around(padded(Box(tip).extend(Vec3::Zero()), radius));
    return Geometry(ArrowsGeometry{
        {},
        {},
        space,
        {space.ball(tip, radius), space.ball(tip, 0), space.ball(Vec3::Zero(), radius), space.ball(tip, 0)},
        {3, 7}});
}

}  // namespace

TEST_CASE("rays meet an arrow's shaft, head and tail where its profile says") {
    const auto geometry = std::make_shared<const Geometry>(arrow_to({0, 0, 10}, 0.5));
    const BvhBuilder builder;
    const auto shape = geometry->make_shape(builder, geometry->shape_options({.role = ShapeRole::solid}));
    for (const auto& [height, radius] :
         {std::pair(1.0, 0.5), std::pair(6.4, 0.5), std::pair(6.85, 1.125), std::pair(8.25, 0.625)}) {
        const Ray ray{{5, 0, height}, {-1, 0, 0}};
        const Hit hit = first_hit(*shape, ray);
        CHECK(5 - hit.distance == Approx(radius).epsilon(0.003));
        CHECK(shape->surface(ray, hit).label == 7);
        CHECK(shape->surface(ray, hit).normal.z() ==
              Approx(height > 6.5 ? 2.5 / std::hypot(2.5, 7) : 0).margin(1e-3));
    }
    CHECK(first_hit(*shape, {{1, 0.1, -1}, {0, 0, 1}}).distance == Approx(7.5));
    CHECK(first_hit(*shape, {{0.2, 0.1, -1}, {0, 0, 1}}).distance == Approx(1));
    REQUIRE(shape->interior() != nullptr);
    CHECK(shape->interior()->contains({{0.9, 0, 6.7}, {1, 0, 0}}));
    CHECK_FALSE(shape->interior()->contains({{0.9, 0, 6.3}, {1, 0, 0}}));
}

TEST_CASE("an arrow is framed whole, and exported as a closed solid of the right volume") {
    Random random(3);
    for (int trial = 0; trial < 20; ++trial) {
        const Vec3 tip(random.uniform(-3, 3), random.uniform(-3, 3), random.uniform(-3, 3));
        const double asked = random.uniform(0.01, 0.5), radius = std::min(asked, tip.norm() / 14);
        constexpr int sides = 16;
        Geometry geometry = arrow_to(tip, asked);
        const Box bounds = padded(geometry.outline().extent(Mat3::Identity(), 4).bounds, 1e-5);
        const double count = geometry.triangle_count(1, sides);
        const TriangleSet set = geometry.take_mesh({}, sides).triangles;
        CHECK(static_cast<double>(set.triangles.size()) == count);
        CHECK(closure_of(set) == Closure::oriented);
        CHECK(bounds.contains(world_bounds(set.space, set.vertices)));
        double volume = 0;
        for (const auto& triangle : set.triangles) {
            const auto at = [&](int k) { return set.space.to_world(set.vertices[triangle[k]].centre()); };
            volume += at(0).dot(at(1).cross(at(2))) / 6;
        }
        const double polygon = sides * std::sin(2 * pi / sides) / 2 * square(radius);
        CHECK(volume ==
              Approx(polygon * (tip.norm() - 7 * radius + square(2.5) * 7 / 3 * radius)).epsilon(1e-3));
    }
}

}  // namespace filigree::test
