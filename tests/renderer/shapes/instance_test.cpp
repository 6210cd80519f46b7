#include <fmt/format.h>
#include <fmt/ranges.h>

#include "primitives/base/random.hpp"
#include "renderer/api/render.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const std::string tetrahedron =
    "type = \"ifs\"\nmaps = [[0.5,0,0,0,0.5,0,0,0,0.5,0,0,0], [0.5,0,0,0,0.5,0,0,0,0.5,0.5,0,0], "
    "[0.5,0,0,0,0.5,0,0,0,0.5,0,0.5,0], [0.5,0,0,0,0.5,0,0,0,0.5,0,0,0.5]]\n";

/// Copies at random places, turns and sizes.
std::string scattered(int count, const std::string& keys) {
    Random random(4);
    std::string text;
    for (int i = 0; i < count; ++i) {
        const auto three = [&](double most) {
            return fmt::format("[{}]", fmt::join(std::array{random.uniform(0, most), random.uniform(0, most),
                                                            random.uniform(0, most)},
                                                 ", "));
        };
        text += fmt::format("[[object]]\n{}scale = {}\n", keys, random.uniform(0.4, 1.2));
        text += "rotate = " + three(360) + "\n";
        text += "translate = " + three(2) + "\n";
    }
    return text;
}

}  // namespace

TEST_CASE("placed copies in one tree give the hits of geometry that is built where it stands", "[slow]") {
    const std::string model = "file = \"models/letter-t.obj\"\n";
    for (const int count : {3, 14}) {
        for (const std::string& keys :
             {tetrahedron + "iterations = 4\n",
              tetrahedron + "iterations = 5\nstorage = \"descended\"\nradius = 0.02\n",
              "type = \"mesh\"\n" + model,
              std::string("type = \"curves\"\nsurface = \"cone\"\norders = [1, 2]\nradius = 0.05\n")}) {
            INFO(count << " of " << keys);
            const Description scene = describe(scattered(count, keys));
            Session session;
            SceneBuilder scene_builder(session);
            const RenderScene built = scene_builder.build(scene, scene_builder.measure(scene, 0), {}, 0);
            CHECK(session.stats.builds == 1);
            const std::vector<PlacedObject> placed = scene_builder.place_objects(scene, 0);
            const std::vector<PlacedObject> baked = GeometryCache(true).prepare(scene, 0, session);
            const BvhBuilder builder;
            std::vector<std::shared_ptr<const Shape>> shapes;
            for (int i = 0; i < count; ++i) {
                shapes.push_back(baked[i].prototype->geometry->make_shape(builder, {}));
                CHECK(built.world.instance(i).shape() == built.world.instance(0).shape());
                CHECK((placed[i].extent.bounds.min() - baked[i].extent.bounds.min()).norm() < 0.01);
            }

            Random random(1);
            int met = 0;
            int different = 0;
            for (int batch = 0; batch < 4; ++batch) {
                Rays rays{};
                while (rays.count < batch_size) {
                    const Vec3 direction = square_to_cap({random.uniform(), random.uniform()}, 2);
                    const Vec3 target = placed[rays.count % count].extent.bounds.center() +
                                        0.3 * square_to_cap({random.uniform(), random.uniform()}, 2);
                    rays.set(rays.count++, {target - 20 * direction, direction});
                }
                Hits hits{};
                built.world.intersect(rays, hits);
                Rays shadows = rays;
                built.world.occlude(shadows);
                for (std::size_t i = 0; i < rays.count; ++i) {
                    Hit expected{.place = Vec3::Zero()};
                    for (int object = 0; object < count; ++object)
                        shapes[object]->intersect(rays[i], expected, object);
                    const int object = expected.object;
                    bool same = hits.object[i] == object && (shadows.t_max[i] == 0) == (object != no_object);
                    if (same && object != no_object) {
                        ++met;
                        const SurfaceInteraction found = built.world.instance(object).surface(rays[i], hits[i]);
                        const SurfaceInteraction truth = shapes[object]->surface(rays[i], expected);
                        same = (found.position - truth.position).norm() < 0.01 &&
                               found.normal.dot(truth.normal) > 0.95;
                    }
                    different += same ? 0 : 1;
                }
            }
            CHECK(met > 150);
            // Yarn's chords may be split differently at another size, which moves its outline a little.
            CHECK(different <= (keys.find("curves") == std::string::npos ? 2 : met / 25));
        }
    }
}

TEST_CASE("copies that differ in placement, material or colour share one build") {
    const Description scene =
        describe(scattered(5, tetrahedron + "iterations = 3\n"),
                 {"object.1.material=glass", "object.2.color_by=map", "object.3.color_by=height",
                  "object.4.color=red", "image.size=[16,16]", "image.samples=1"});
    Session session;
    render(scene, session);
    CHECK(session.stats.builds == 1);
}

TEST_CASE("beads stay round under an uneven scale") {
    const Image image = render(
        "[[object]]\ntype = \"ifs\"\nmaps = [[0.5,0,0,0.5,0,0]]\niterations = 0\nradius = 0.5\nscale = [8, 1, "
        "1]\nrotate = [0, 0, 30]\n",
        {"image.size=[64,64]", "image.samples=16", "image.transparent=true", "image.integrator=ao",
         "camera={type=\"orthographic\", height=4, position=[0,0,9], look_at=[0,0,0]}"});
    CHECK(mean_of(image, 3) == Approx(pi / 16).epsilon(0.01));
    CHECK(image.pixel(32, 18)[3] == 1);
    CHECK(image.pixel(50, 32)[3] == 0);
}

TEST_CASE("a limit is as fine in a small copy as where it is the only object", "[slow]") {
    const Words view{"image.size=[64,64]", "image.samples=16", "image.transparent=true",
                     "image.integrator=preview", "camera={position=[0.03,-0.02,0.02], look_at=[0,0,0]}"};
    const std::string small =
        "[[object]]\n" + tetrahedron + "iterations = \"limit\"\nscale = 0.01\nrotate = [0, 0, 20]\n";
    const std::string large =
        "[[object]]\n" + tetrahedron + "iterations = \"limit\"\nscale = 100\ntranslate = [50, -200, 50]\n";
    const Words unit{"object.0.scale=1", "camera.position=[3,-2,2]"};
    CHECK(mean_of(render(small + large, view), 3) ==
          Approx(mean_of(render(small, view + unit), 3)).epsilon(0.01));
}

TEST_CASE("many glowing copies light a floor as their closed form says", "[slow]") {
    std::string text =
        "[materials.lamp]\ntype = \"emissive\"\nstrength = 40\n[[light]]\ntype = \"environment\"\nstrength = "
        "0\n[[object]]\ntype = \"floor\"\nheight = 0\ncolor = 1\n";
    double irradiance = 0;
    for (int i = 0; i < 12; ++i) {
        const Vec3 centre((1 + 0.2 * i) * std::cos(i * pi / 6), (1 + 0.2 * i) * std::sin(i * pi / 6), 2);
        const double radius = 0.05 + 0.01 * i;
        text += fmt::format(
            "[[object]]\ntype = \"ifs\"\nmaps = [[0.5,0,0,0.5,0,0]]\niterations = 0\nradius = 1\nmaterial = "
            "\"lamp\"\nscale = {}\nrotate = [{}, 0, 0]\ntranslate = [{}]\n",
            radius, 30 * i, fmt::join(centre, ", "));
        irradiance += pi * 40 * square(radius) / centre.squaredNorm() * centre.normalized().z();
    }
    const Image image =
        render(text, {"image.size=[8,8]", "image.samples=256", "image.bounces=0",
                      "camera={type=\"orthographic\", height=0.001, position=[0,0,0.5], look_at=[0,0,0]}"});
    CHECK(pi * mean_of(image, 0) == Approx(irradiance).epsilon(0.01));
}

TEST_CASE("a scene may have ten thousand objects, and no more", "[slow]") {
    Scene scene;
    for (int i = 0; i < 10000; ++i)
        scene.add(
            "curves",
            {{"orders", 1}, {"radius", 0.3}, {"translate", Value::List{3 * (i % 100), 3 * (i / 100), 0}}});
    CHECK_HAS(refusal([&] { scene.add("floor"); }), "at most 10000 objects");
    scene.set("image",
              Value::Table{{"size", "400x400"}, {"samples", 1}, {"layers", "id"}, {"integrator", "preview"}});
    Session session;
    const Image image = render(scene.describe(), session);
    std::set<float> seen;
    for (std::size_t at = image.channel("id"); at < image.values.size(); at += image.header.channels.size())
        seen.insert(image.values[at]);
    CHECK(seen.size() > 9000);
    CHECK(session.stats.builds == 1);
}

}  // namespace filigree::test
