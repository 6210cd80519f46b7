#include <fmt/format.h>
#include <malloc.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <set>
#include <thread>

#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// Looks straight down at a tiny spot of a grey floor at the origin.
const std::string spot = R"([image]
size = [8, 8]
samples = 256
[camera]
type = "orthographic"
height = 1e-4
position = [0, 0, 0.1]
look_at = [0, 0, 0]
[[object]]
type = "floor"
height = 0
color = [0.5, 0.5, 0.5]
)";

/// One sphere of radius 1 about (0, 0, 3).
const std::string ball =
    "[[object]]\ntype = \"ifs\"\nmaps = [[0.5,0,0,0.5,0,0]]\niterations = 0\nradius = 1\ntranslate = [0, 0, "
    "3]\n";

double irradiance(const std::string& more, const Words& sets = {}) {
    return mean_of(render(spot + more, sets), 0) * pi / 0.5;
}

std::string vector_text(const Vec3& v) {
    return fmt::format("[{}, {}, {}]", v.x(), v.y(), v.z());
}

/// The same reference scene in other coordinates.
Words transformed(const Description& scene, double scale, const Vec3& shift) {
    const auto moved = [&](const Vec3& p) { return vector_text(scale * p + shift); };
    Words sets{"camera.position=" + moved(scene.camera.position.value_or(Vec3::Zero())),
               "camera.look_at=" + moved(scene.camera.look_at.value_or(Vec3::Zero()))};
    for (const int object : {0, 1})
        sets = sets + Words{fmt::format("object.{}.scale={}", object, scale),
                            fmt::format("object.{}.translate={}", object, vector_text(shift))};
    const LightSettings& light = scene.lights[1];
    if (light.type != LightType::area) return sets;
    return sets + Words{"light.1.position=" + moved(light.position), "light.1.look_at=" + moved(light.look_at),
                        fmt::format("light.1.size={}", scale * light.size[0])};
}

}  // namespace

TEST_CASE("both reference scenes match their images from Cycles", "[slow]") {
    for (const std::string& scene : {teapot_reference, torus_reference})
        check_matches(render(scene), read_image(fs::path(scene).replace_extension(".exr")));
}

TEST_CASE("one thread, two and five give identical bits", "[slow]") {
    const Words small{"image.size=[96,72]", "image.samples=40", "image.noise=0.05", "image.denoise=true",
                      "image.layers=[\"depth\"]"};
    for (const auto& [scene, more] :
         std::vector<std::pair<std::string, Words>>{{teapot_reference, {}},
                                                    {torus_reference, {"materials.yarn.type=glass"}},
                                                    {"fern", {"object.0.points=200000", "object.0.shape=disc"}},
                                                    {"tetrahedron", {"object.0.iterations=limit"}}}) {
        std::vector<std::vector<float>> results;
        for (const int threads : {1, 2, 5}) {
            // Without this, TBB gives an arena no more threads than the machine has processors.
            const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, threads);
            std::set<std::thread::id> workers;
            Session session;
            session.progress = [&](double) {
                workers.insert(std::this_thread::get_id());
                std::this_thread::sleep_for(
                    std::chrono::milliseconds(workers.size() < static_cast<std::size_t>(threads) ? 2 : 0));
            };
            tbb::task_arena(threads).execute([&, &name = scene, &sets = more] {
                results.push_back(render(describe(name, small + sets), session).values);
            });
            CHECK(std::ssize(workers) >= std::min(threads, 3));
        }
        CHECK((results[0] == results[1] && results[0] == results[2]));
    }
    CHECK((render("torus", small).values != render("torus", small + Words{"image.seed=1"}).values));
}

TEST_CASE("each light gives its closed-form irradiance") {
    CHECK(irradiance("[[light]]\ntype = \"environment\"\nstrength = 2\n") == Approx(2 * pi));
    const std::string point = "[[light]]\ntype = \"point\"\nposition = [3, 0, 4]\nstrength = 50\n";
    CHECK(irradiance(point) == Approx(1.6).epsilon(1e-4));
    CHECK(irradiance(point, {"image.integrator=preview"}) == Approx(1.6).epsilon(1e-4));
    const std::string sun = "[[light]]\ntype = \"sun\"\ndirection = [0, 3, 4]\nstrength = 2\n";
    for (const char* angle : {"0", "1", "60"})
        CHECK(irradiance(sun + "angle = " + angle) == Approx(1.6).epsilon(2e-3));
    const std::string area = "[[light]]\ntype = \"area\"\nposition = [0, 0, 1]\nsize = [2, 2]\n";
    const double from_square = 4 * std::sqrt(0.5) * std::atan(std::sqrt(0.5));
    CHECK(irradiance(area) == Approx(from_square).epsilon(2e-3));
    CHECK(irradiance(area + "look_at = [0, 0, 2]\n") == 0);
    CHECK(irradiance(area + point + sun) == Approx(from_square + 3.2).epsilon(3e-3));
    CHECK(irradiance(ball + "material = \"lamp\"\n[materials.lamp]\ntype = \"emissive\"\nstrength = "
                            "9\n[studio]\nstrength = 0\n") == Approx(pi).epsilon(5e-3));
}

TEST_CASE("a sphere hides its share of the sky from every integrator") {
    const std::string scene = ball + "color = [0, 0, 0]\n[[light]]\ntype = \"environment\"\n";
    CHECK(irradiance(scene) == Approx(pi * 8 / 9).epsilon(3e-3));
    CHECK(mean_of(render(spot + scene, {"image.integrator=ao"}), 0) == Approx(8.0 / 9).epsilon(3e-3));
    CHECK(mean_of(render(spot + scene, {"image.integrator=ao", "image.ao_distance=1.9"}), 0) == 1);
    const Image shadow = render(spot + scene, {"object.0.shadow_only=true", "image.transparent=true"});
    CHECK(mean_of(shadow, 3) == Approx(1.0 / 9).epsilon(0.02));
    CHECK(mean_of(shadow, 0) == 0);
    const std::string sunlit = ball + "[[light]]\ntype = \"sun\"\nangle = 0\n";
    CHECK(irradiance(sunlit, {"image.integrator=preview"}) == 0);
    CHECK(irradiance(sunlit, {"image.integrator=preview", "image.shadows=false"}) == Approx(1));
    // With no bounce, the white sphere's light does not reach the floor.
    CHECK(irradiance(scene, {"object.1.color=[1,1,1]", "image.bounces=0"}) == Approx(pi * 8 / 9).epsilon(3e-3));
}

TEST_CASE("white yarn of every material vanishes in a white furnace") {
    const std::string furnace =
        "[image]\nsize = [32, 32]\nsamples = 64\nbounces = 2000\nlayers = [\"albedo\"]\n[[light]]\ntype = "
        "\"environment\"\n"
        "[materials.white]\ncolor = [1, 1, 1]\n[[object]]\ntype = \"curves\"\nsurface = \"torus\"\norders = "
        "[1, 3]\nradius = 0.12\nmaterial = \"white\"\n";
    for (const char* type : {"diffuse", "plastic", "metal", "glass"}) {
        for (const double roughness : {0.0, 0.3, 1.0}) {
            const Image image = render(furnace, {fmt::format("materials.white.type={}", type),
                                                 fmt::format("materials.white.roughness={}", roughness)});
            INFO(type << " " << roughness);
            // The error is measured on the yarn's own pixels, not diluted by the sky's.
            CHECK(std::abs(mean_of(image, 1) - 1) / mean_of(image, image.channel("albedo.R")) < 0.01);
        }
    }
}

TEST_CASE("a shape that outlives its builder is freed through a device that is still there") {
    // Freed memory is overwritten, as the sanitizers cannot see into Embree.
    mallopt(M_PERTURB, 165);
    const Image image = render("torus", {"image.size=16x16", "image.samples=1"});
    mallopt(M_PERTURB, 0);
    CHECK(mean_of(image, 0) > 0);
}

TEST_CASE("overlapping glass spheres are one solid") {
    // Glass of index 1 only tints, once for each pair of faces that a ray crosses.
    const std::string row = R"([image]
size = [4, 4]
samples = 4
[camera]
type = "orthographic"
height = 0.1
position = [-5, 0.01, 0]
look_at = [0, 0.01, 0]
[[light]]
type = "environment"
[materials.tinted]
type = "glass"
ior = 1
color = [0.8, 0.8, 0.8]
[[object]]
type = "ifs"
maps = [[0.5,0,0,0.5,0,0], [0.5,0,0,0.5,0.5,0]]
iterations = 4
radius = 0.3
material = "tinted"
)";
    CHECK(mean_of(render(row), 0) == Approx(0.8));
    CHECK(mean_of(render(row, {"object.0.storage=descended"}), 0) == Approx(0.8));
    CHECK(mean_of(render(row, {"object.0.iterations=1", "object.0.radius=0.2"}), 0) == Approx(0.64));
    CHECK(mean_of(render(row, {"object.0={type=\"curves\", orders=[1,4], radius=0.3, material=\"tinted\"}"}),
                  0) == Approx(0.8));
}

TEST_CASE("a shadow-only floor lights the object as a plain one does") {
    const Words small{"image.size=[64,48]", "image.samples=8", "image.layers=[\"albedo\"]",
                      "object.0.iterations=5", "object.0.radius=auto"};
    const Image plain = render(teapot_reference, small);
    const Image caught =
        render(teapot_reference, small + Words{"object.1.shadow_only=true", "image.transparent=true"});
    CHECK(caught.color(30, 26).isApprox(plain.color(30, 26)));
    CHECK(caught.pixel(30, 26)[3] == 1);
    CHECK(caught.pixel(0, 0)[3] < 0.05);
}

TEST_CASE("the picture is the same when the scene is moved or scaled", "[slow]") {
    const Words small{"image.size=[120,96]", "image.samples=48"};
    for (const std::string& scene : {teapot_reference, torus_reference}) {
        const Image original = render(scene, small);
        const double noise = squared_error(render(scene, small + Words{"image.seed=1"}), original);
        for (const auto& [scale, shift] : {std::pair(1.0, 1e6), std::pair(1e-4, 0.0), std::pair(1e4, 0.0)}) {
            const Image moved =
                render(scene, small + transformed(describe(scene), scale, Vec3::Constant(shift)));
            check_matches(moved, original);
            CHECK(squared_error(moved, original) < 0.5 * noise);
        }
        const Words parallel{"camera.type=orthographic", "camera.height=5", "camera.look_at=[0,0,0]"};
        check_matches(render(scene, small + parallel + Words{"camera.position=[3e8,-7e8,6e8]"}),
                      render(scene, small + parallel + Words{"camera.position=[30,-70,60]"}));
    }
}

TEST_CASE("yarn is whole along its own axis, and never shadows itself when lit from the eye") {
    const std::string scene =
        "[image]\nsize = [96, 96]\nsamples = 16\ntransparent = true\nfilter = \"box\"\nlayers = "
        "[\"normal\"]\nbounces = 0\n[[light]]\ntype = \"sun\"\nangle = 0\n"
        "[camera]\ntype = \"orthographic\"\nheight = 2\n[[object]]\ntype = \"curves\"\norders = 1\nradius = "
        "0.1\ncolor = [1, 1, 1]\n";
    // From the side, the U is a capsule of length 1.
    CHECK(4 * mean_of(render(scene, {"camera.position=[5,0,0]", "camera.look_at=[0,0,0]"}), 3) ==
          Approx(0.2 + pi * 0.01).epsilon(0.005));
    for (const double radius : {0.1, 1e-3, 1e-5}) {
        const Image corner = render(
            scene, {fmt::format("object.0.radius={}", radius), fmt::format("camera.height={}", 8 * radius),
                    "camera.position=[-0.5,0.5,3]", "camera.look_at=[-0.5,0.5,0]"});
        INFO(radius);
        CHECK(64 * mean_of(corner, 3) == Approx(15 + pi / 4).epsilon(0.01));
        CHECK(pi * mean_of(corner, 0) == Approx(mean_of(corner, corner.channel("normal.Z"))).epsilon(0.003));
    }
}

TEST_CASE("a thin lens blurs only what lies away from its focus") {
    const Words view{"image.size=[64,64]",      "image.transparent=true", "camera.type=perspective",
                     "camera.position=[0,0,5]", "camera.look_at=[0,0,0]", "object.0.orders=[2,2]",
                     "object.0.radius=0.05"};
    const Image pinhole = render("hilbert", view);
    CHECK(10 * squared_error(render("hilbert", view + Words{"camera.aperture=0.5"}), pinhole) <
          squared_error(render("hilbert", view + Words{"camera.aperture=0.5", "camera.focus=3"}), pinhole));
}

}  // namespace filigree::test
