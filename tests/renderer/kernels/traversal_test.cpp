#include "primitives/base/random.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/sampling/warp.hpp"
#include "tests/support/kernel_test.hpp"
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
        // Drawn one by one, since compilers evaluate a call's arguments in different orders.
        Vec3 shares;
        for (int axis = 2; axis >= 0; --axis) shares[axis] = random.uniform();
        const Vec3 through = box.min() + box.sizes().cwiseProduct(shares);
        const Vec3 direction =
            rays.count % 8 == 0 ? Vec3(-Vec3::Unit(static_cast<int>(random.below(3)))) : any_direction(random);
        rays.set(rays.count, {through - (rays.count % 2 == 0 ? 2 * size : 0) * direction, direction,
                              rays.count % 3 == 0 ? 0.3 * size * random.uniform() : infinity,
                              static_cast<float>(0.99 * random.uniform())});
    }
    return rays;
}

/// Runs of rays that keep close together, as those of a pixel do, from a point or in parallel.
Rays beams_into(const Box& box, Random& random) {
    const Rays axes = rays_into(box, random);
    Rays rays = axes;
    const double size = box.diagonal().norm();
    for (std::size_t i = 0; i < rays.count; ++i) {
        const std::size_t beam = i / 16;
        const Vec3 aside = 0.001 * static_cast<double>(1 + beam % 5) * any_direction(random);
        Ray ray = axes[beam];
        if (beam % 4 < 2) {
            ray.direction = unit(ray.direction + aside);
        } else {
            ray.origin += size * aside;
        }
        rays.set(i, ray);
    }
    return rays;
}

/// The share of rays for which the two differ, in what they meet or in whether they are blocked.
double disagreement(const Shape& quick, const Shape& plain, double tolerance) {
    REQUIRE(quick.traits().has_wide_bvh);
    REQUIRE_FALSE(plain.traits().has_wide_bvh);
    Random random(19);
    double differing = 0, met = 0, count = 0;
    for (int batch = 0; batch < 16; ++batch) {
        Rays rays = (batch < 8 ? rays_into : beams_into)(plain.bounds(), random);
        rays.are_scattered = batch % 2 == 0;
        rays.count -= batch == 0 ? batch_size - 2 : 0;
        Hits hits{};
        for (std::size_t i = 0; i < rays.count; ++i)
            hits.set(i, {.distance = rays.t_max[i], .place = Vec3::Zero()});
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
                                 (shadows.t_max[i] == 0) == is_met && quick.occludes(rays[i]) == is_met
                             ? 0
                             : 1;
        }
    }
    CHECK(met > 0.05 * count);
    return differing / count;
}

std::shared_ptr<const Geometry> geometry_of(const std::string& scene, const Words& sets) {
    Session session;
    return SceneBuilder(session).place_objects(describe(scene, sets), 0)[0].prototype->geometry;
}

}  // namespace

KERNEL_TEST(trace_wide_trees, "a wide tree finds what Embree finds alone") {
    for (const auto& [scene, sets] : std::vector<std::pair<std::string, Words>>{
             {"teapot", {"object.0.iterations=4", "object.0.radius=0.05"}},
             {"tetrahedron", {"object.0.iterations=1", "object.0.radius=0.2"}},
             {"fern", {"object.0.points=3000", "object.0.radius=0.1"}},
             {"lorenz", {"object.0.type=points", "object.0.radius=0.5"}},
             {"torus", {}},
             {"hilbert", {"object.0.orders=2", "object.0.radius=0.04"}}}) {
        INFO(scene);
        const auto geometry = geometry_of(scene, sets);
        const BvhBuilder builder;
        const auto plain = geometry->make_shape(builder, {});
        CHECK(disagreement(*geometry->make_shape(builder, {.wide_bvh = true}), *plain,
                           1e-4 * plain->bounds().diagonal().norm()) < 0.005);
    }
}

KERNEL_TEST(trace_crowded_points, "a wide tree holds points that crowd towards one place") {
    PointSet set;
    for (int step = 0; step < 60; ++step) {
        for (int i = 0; i < 30; ++i) {
            const Vec3 place = 1000 * std::pow(0.75, step) * Vec3::Unit(step % 3) + Vec3::Constant(1e-5 * i);
            set.points.push_back(LocalSpace().ball(place, 300 * std::pow(0.75, step)));
        }
    }
    const auto geometry = std::make_shared<const Geometry>(PointsGeometry(set));
    const BvhBuilder builder;
    CHECK(disagreement(*geometry->make_shape(builder, {.wide_bvh = true}), *geometry->make_shape(builder, {}),
                       0.1) < 0.005);
}

KERNEL_TEST(finish_surfaces_together, "surfaces that are finished together are those that are found singly") {
    const BvhBuilder builder;
    const Similarity placed{Eigen::AngleAxisd(1, unit({1, 2, 3})).toRotationMatrix(), 0.3, {5, -2, 1}};
    const auto beads =
        geometry_of("tetrahedron", {"object.0.iterations=2", "object.0.radius=0.15", "object.0.color_by=map"})
            ->make_shape(builder, {});
    const auto yarn =
        geometry_of("torus", {"object.0.orders=[1,2]", "object.0.radius=0.1"})->make_shape(builder, {});
    for (const Instance& instance : {Instance(beads), Instance(beads, placed), Instance(yarn),
                                     Instance(yarn, placed), Instance(make_floor(0.25, ShapeRole::surface))}) {
        REQUIRE(instance.finishes_surfaces());
        Random random(4);
        const Rays rays =
            rays_into(instance.is_endless() ? Box(-Vec3::Ones(), Vec3::Ones()) : instance.bounds(), random);
        SurfaceBatch surfaces{};
        std::vector<SurfaceInteraction> wanted;
        for (std::size_t i = 0; i < rays.count; ++i) {
            const Hit hit = first_hit(instance, rays[i]);
            if (hit.object == no_object) continue;
            surfaces.position.set(wanted.size(), rays[i].at(hit.distance));
            surfaces.direction.set(wanted.size(), rays.direction[i]);
            surfaces.primitive.set(wanted.size(), hit.primitive);
            wanted.push_back(instance.surface(rays[i], hit));
        }
        REQUIRE(wanted.size() > 20);
        instance.finish_surfaces(surfaces, {0, wanted.size()});
        for (std::size_t i = 0; i < wanted.size(); ++i) {
            CHECK((surfaces.position[i] - wanted[i].position).norm() < 1e-12);
            CHECK((surfaces.normal[i] - wanted[i].normal).norm() < 1e-11);
            CHECK((surfaces.before[i] - wanted[i].before).norm() < 1e-12);
            CHECK((surfaces.beyond[i] - wanted[i].beyond).norm() < 1e-12);
            CHECK(surfaces.label[i] == wanted[i].label);
        }
    }
}

KERNEL_TEST(select_lanes, "a selection holds just the lanes that pass, in order") {
    Random random(7);
    for (int trial = 0; trial < 200; ++trial) {
        const std::size_t end = trial == 0 ? batch_size : random.below(batch_size + 1);
        const double share = trial % 3 == 0 ? 1 : random.uniform();
        Column<int> passes;
        Column<double> levels;
        std::vector<std::size_t> wanted, even;
        for (std::size_t i = 0; i < batch_size; ++i) {
            passes.set(i, random.uniform() < share ? 1 : 0);
            levels.set(i, passes[i] * 1e-200);
            if (passes[i] == 0 || i >= end) continue;
            wanted.push_back(i);
            if (i % 2 == 0) even.push_back(i);
        }
        const auto listed = [](const Selection& lanes) {
            std::vector<std::size_t> result;
            for (const std::size_t lane : lanes) result.push_back(lane);
            CHECK(lanes.size() == result.size());
            return result;
        };
        const Selection lanes = lanes_equal_to(passes, end, 1);
        CHECK(listed(lanes) == wanted);
        CHECK(listed(positive_lanes(levels, end)) == wanted);
        CHECK(listed(lanes.without({{0, end}, [](std::size_t i) { return i % 2 != 0; }})) == even);
        wanted.resize(wanted.size() / 2);
        CHECK(listed(lanes.first(wanted.size())) == wanted);
    }
}

}  // namespace filigree::test
