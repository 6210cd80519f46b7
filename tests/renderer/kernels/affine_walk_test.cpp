#include "renderer/descent/affine_descent.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/sampling/warp.hpp"
#include "tests/support/kernel_test.hpp"

namespace filigree::test {
namespace {

Affine scaled_and_turned(const Vec3& scale, const Vec3& translation, double degrees = 0,
                         const Vec3& axis = {0, 0, 1}) {
    return Affine(Eigen::Translation3d(translation) * Eigen::AngleAxisd(radians(degrees), unit(axis)) *
                  Eigen::Scaling(scale));
}

/// Maps that keep the axes, turn, mirror, squash, flatten and hardly shrink, and a sponge of 81.
std::vector<std::vector<Affine>> varied_systems() {
    const auto map = [](const auto&... arguments) { return scaled_and_turned(arguments...); };
    const auto even = [](double scale) { return Vec3(scale, scale, scale); };
    const auto flat = [](std::array<double, 6> numbers) { return affine_map(numbers); };
    const Vec3 o(0, 0, 0), x(1, 0, 0), y(0, 1, 0), z(0, 0, 1), askew(1, 2, 3);
    std::vector<std::vector<Affine>> systems{
        {map(even(0.5), o), map(even(0.5), x), map(even(0.5), y), map(even(0.5), z)},
        {map(even(0.6), o, 40, askew), map(even(-0.5), x), map(even(0.3), y, 77), map(even(0.55), z)},
        {map(Vec3(0.7, 0.7, 0), o, 45), map(Vec3(0.7, -0.7, 0), x, 135)},
        {map(Vec3(0.5, 0.4, 0.3), o), map(Vec3(0.4, -0.5, 0.45), x, 90), map(even(0.5), y),
         map(Vec3(0.3, 0.3, 0.5), z)},
        {map(Vec3(0.4, 0.3, 0.25), o, 40, askew), map(Vec3(0.3, 0.4, 0.1), x), map(even(0.3), y, 77),
         map(Vec3(0.4, 0, 0.3), z, 20, askew), map(even(0.4), even(1))},
        {flat({0, 0, 0, 0.16, 0, 0}), flat({0.85, 0.04, -0.04, 0.85, 0, 1.6}),
         flat({0.2, -0.26, 0.23, 0.22, 0, 1.6}), flat({-0.15, 0.28, 0.26, 0.24, 0, 0.44})},
        {map(even(0.95), o, 20, askew), map(even(0.1), x)},
        {},
        {}};
    for (int i = 0; i < 125; ++i) {
        const std::array place{i % 5, i / 5 % 5, i / 25};
        const Vec3 translation(place[0], place[1], place[2]);
        if (place[0] % 2 + place[1] % 2 + place[2] % 2 >= 2) continue;
        systems.back().push_back(map(even(0.2), translation));
        if (translation.maxCoeff() < 3)
            systems[systems.size() - 2].push_back(map(Vec3(1 / 3.0, 1 / 3.0, 0.3), translation));
    }
    return systems;
}

/// How many of the rays do not meet the shape within their `t_max`, in a batch or singly.
int count_misses(const Shape& shape, Rays rays) {
    Hits hits{};
    for (std::size_t i = 0; i < rays.count; ++i)
        hits.set(i, {.distance = rays.t_max[i], .place = Vec3::Zero()});
    shape.intersect_batch(rays, hits, 0);
    Rays shadows = rays;
    shape.occlude_batch(shadows);
    int misses = 0;
    for (std::size_t i = 0; i < rays.count; ++i)
        misses += hits.object[i] == 0 && shadows.t_max[i] == 0 && shape.occludes(rays[i]) ? 0 : 1;
    return misses;
}

}  // namespace

KERNEL_TEST(descend_limits, "the descent of a limit covers its attractor, and culls no ball that it draws") {
    int number = 0;
    for (const std::vector<Affine>& maps : varied_systems()) {
        const AffineSystem system{maps, {}};
        const UnstoredAffine limit{system, attractor_bounds(system), limit_iterations, {}, true};
        const Box box = limit.bounds.box;
        INFO("system " << number++);
        const double size = box.diagonal().norm();
        for (const LocalCamera& camera :
             {LocalCamera{.pixel_base = 0.02 * size}, LocalCamera{.pixel_base = 1e-6 * size},
              LocalCamera{.position = box.max(), .pixel_slope = 2e-3}}) {
            INFO("pixel " << camera.pixel_base / size);
            const double pixel = camera.pixel_base + camera.pixel_slope * size;
            const auto shape = make_affine_descent(BvhBuilder(), limit, {}, {.largest_leaf = pixel});
            Random random(3);
            Rays rays{}, again{};
            rays.camera = again.camera = &camera;
            for (Vec3 point = starting_point(system); rays.count < batch_size; ++rays.count) {
                for (int i = 0; i < 200; ++i) point = system.maps[random.below(system.maps.size())] * point;
                const Vec3 direction = rays.count % 8 == 0
                                           ? Vec3(Vec3::Unit(static_cast<int>(random.below(3))))
                                           : square_to_cap({random.uniform(), random.uniform()}, 2);
                rays.set(rays.count, {point - 2 * size * direction, direction, 2 * size,
                                      static_cast<float>(0.99 * random.uniform())});
            }
            REQUIRE(count_misses(*shape, rays) == 0);
            // Rays from just outside each ball that was hit, which only graze it, must meet it too.
            for (; again.count < batch_size; ++again.count) {
                const Ray ray = rays[again.count];
                const SurfaceInteraction surface = shape->surface(ray, first_hit(*shape, ray));
                CHECK(surface.radius <= 1.01 * pixel);
                const Basis axes(square_to_cap({random.uniform(), random.uniform()}, 2));
                const Vec3 rim = surface.position + surface.radius * (0.98 * axes.x - surface.normal);
                again.set(again.count,
                          {rim - 0.3 * surface.radius * axes.z, axes.z, 0.3 * surface.radius, ray.detail});
            }
            CHECK(count_misses(*shape, again) == 0);
        }
    }
}

}  // namespace filigree::test
