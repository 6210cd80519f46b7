#include "primitives/base/random.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/scene/stage.hpp"
#include "renderer/shade/warp.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

namespace {

Vec3 any_direction(Random& random) {
    return square_to_cap({random.uniform(), random.uniform()}, 2);
}

/// From outside and from inside the box, some along an axis, and some that end within it.
Rays rays_into(const Box& box, Random& random) {
    Rays rays{};
    const double size = box.diagonal().norm();
    for (; rays.count < batch_size; ++rays.count) {
        const Vec3 through =
            box.min() + box.sizes().cwiseProduct(Vec3(random.uniform(), random.uniform(), random.uniform()));
        const Vec3 direction =
            rays.count % 8 == 0 ? Vec3(-Vec3::Unit(static_cast<int>(random.below(3)))) : any_direction(random);
        rays.set(rays.count, {through - (rays.count % 2 == 0 ? 2 * size : 0) * direction, direction,
                              rays.count % 3 == 0 ? 0.3 * size * random.uniform() : infinity,
                              static_cast<float>(0.99 * random.uniform())});
    }
    return rays;
}

/// The share of rays for which the two differ, in what they meet or in whether they are blocked.
double disagreement(const Shape& quick, const Shape& plain, const Eye& eye, double tolerance) {
    Random random(19);
    double differing = 0, met = 0, count = 0;
    for (int batch = 0; batch < 8; ++batch) {
        Rays rays = rays_into(plain.bounds(), random);
        rays.eye = &eye;
        rays.count -= batch == 0 ? batch_size - 2 : 0;
        Hits hits{};
        for (std::size_t i = 0; i < rays.count; ++i)
            hits.set(i, {.distance = rays.reach[i], .place = Vec3::Zero()});
        quick.intersect_batch(rays, hits, 0);
        Rays shadows = rays;
        quick.occlude_batch(shadows);
        for (std::size_t i = 0; i < rays.count; ++i, ++count) {
            const Hit wanted = first_hit(plain, rays[i]);
            const bool is_met = wanted.object == 0;
            const auto agrees = [&](const Hit& hit) {
                return hit.object == wanted.object &&
                       (!is_met ||
                        (std::abs(hit.distance - wanted.distance) < tolerance &&
                         quick.surface(rays[i], hit).normal.dot(plain.surface(rays[i], wanted).normal) > 0.99));
            };
            met += is_met ? 1 : 0;
            differing += agrees(hits[i]) && agrees(first_hit(quick, rays[i])) &&
                                 (shadows.reach[i] == 0) == is_met && quick.occludes(rays[i]) == is_met
                             ? 0
                             : 1;
        }
    }
    CHECK(met > 0.05 * count);
    return differing / count;
}

std::shared_ptr<const Body> body_of(const std::string& scene, const Words& sets) {
    Session session;
    return Stage(session).props(describe(scene, sets), 0)[0].build->body;
}

}  // namespace

TEST_CASE("a wide tree finds what Embree finds alone") {
    if (!has_avx2()) return;
    for (const auto& [scene, sets] : std::vector<std::pair<std::string, Words>>{
             {"teapot", {"object.0.iterations=4", "object.0.radius=0.05"}},
             {"tetrahedron", {"object.0.iterations=1", "object.0.radius=0.2"}},
             {"fern", {"object.0.points=3000", "object.0.radius=0.1"}},
             {"lorenz", {"object.0.type=points", "object.0.radius=0.5"}},
             {"torus", {}},
             {"hilbert", {"object.0.orders=2", "object.0.radius=0.04"}}}) {
        INFO(scene);
        const auto body = body_of(scene, sets);
        const Builder builder;
        const auto plain = make_shape(builder, body, {});
        CHECK(disagreement(*make_shape(builder, body, {.wide = true}), *plain, {},
                           1e-4 * plain->bounds().diagonal().norm()) < 0.005);
    }
}

TEST_CASE("the quick descent of similarities finds what the general one does") {
    for (const char* maps : {"[{scale=0.5},{scale=0.5,translate=[1,0,0]},{scale=0.5,translate=[0,1,0]},{scale="
                             "0.5,translate=[0,0,1]}]",
                             "[{scale=0.6,rotate=[10,40,0]},{scale=-0.5,translate=[1,0,0]},{scale=0.3,rotate="
                             "77,translate=[0,1,0.5]},{scale=0.55,translate=[0,0,1]}]",
                             "[{scale=0.7,rotate=45},{scale=[0.7,-0.7],rotate=135,translate=[1,0]}]", ""}) {
        INFO(maps);
        const auto body = body_of("menger", *maps == 0 ? Words{} : Words{std::string("object.0.maps=") + maps});
        const Builder builder;
        const double pixel = 0.02 * std::get<DeepAffine>(body->geometry).bounds.radius;
        const Eye eye{.pixel_base = pixel};
        // Glass takes the general one, and its rays are the same until they are inside it.
        CHECK(disagreement(*make_shape(builder, body, {.largest_leaf = pixel}),
                           *make_shape(builder, body, {.use = Use::glass, .largest_leaf = pixel}), eye,
                           1e-6 * pixel) < 0.01);
    }
}

}  // namespace filigree::test
