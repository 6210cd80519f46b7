#include <fmt/format.h>
#include <fmt/ranges.h>

#include "primitives/base/random.hpp"
#include "renderer/build/scene_builder.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const Words thumbnail{"image.size=[120,96]", "image.samples=64", "image.background=[0.2,0.2,0.2]"};

/// Four maps towards the corners of a tetrahedron, with the given matrix.
std::string four_maps(const std::string& matrix, int iterations) {
    return fmt::format(
        "[[object]]\ntype = \"ifs\"\niterations = {1}\ncolor_by = \"map\"\nmaps = [[{0},0,0,0], [{0},1,0,0], "
        "[{0},0.5,0.9,0], [{0},0.5,0.3,0.8]]\n"
        "[[object]]\ntype = \"floor\"\n",
        matrix, iterations);
}

const std::string turning = "0.4,-0.3,0, 0.3,0.4,0, 0,0,0.5";
const std::string shearing = "0.5,0.25,0, 0,0.4,0.1, -0.1,0,0.3";

void check_both_ways(const std::string& scene, const Words& sets) {
    check_matches(render(scene, thumbnail + sets + Words{"object.0.storage=descended"}),
                  render(scene, thumbnail + sets + Words{"object.0.storage=stored"}));
}

/// Counts the pixels that are not wholly covered although those `reach` away on all four sides are.
int cracks(const Image& image, int reach) {
    int count = 0;
    for (int y = reach; y + reach < image.header.height; ++y) {
        for (int x = reach; x + reach < image.header.width; ++x) {
            const auto full = [&](int dx, int dy) { return image.pixel(x + dx, y + dy)[3] == 1; };
            count +=
                !full(0, 0) && full(reach, 0) && full(-reach, 0) && full(0, reach) && full(0, -reach) ? 1 : 0;
        }
    }
    return count;
}

}  // namespace

TEST_CASE("descent finds the same hits as stored points") {
    for (const auto& [text, sets] : std::vector<std::pair<std::string, Words>>{
             {four_maps(turning, 8), {"object.0.scale=[1,2,0.5]"}},
             {four_maps(shearing, 9), {}},
             {"teapot", {"object.0.radius=0.005", "object.0.iterations=6"}}}) {
        std::array<std::vector<Hit>, 2> hits;
        std::vector<bool> from_inside;
        for (const int way : {0, 1}) {
            const Description scene =
                describe(text, sets + Words{way == 0 ? "object.0.storage=stored" : "object.0.storage=descended",
                                            "object.1={type=\"floor\", height=-9}"});
            Session session;
            SceneBuilder scene_builder(session);
            const RenderScene built = scene_builder.build(scene, scene_builder.measure(scene, 0), {}, 0);
            Random random(9);
            Rays rays{};
            Hits found{};
            rays.count = 1;
            for (int i = 0; i < 20000; ++i) {
                rays.set(0, {Vec3{random.uniform(0, 2), random.uniform(0, 2), random.uniform(0, 1)},
                             square_to_cap({random.uniform(), random.uniform()}, 2), 5});
                built.world.intersect(rays, found);
                hits[way].push_back(found[0]);
                if (way == 0)
                    from_inside.push_back(found.object[0] == 0 &&
                                          !built.world.instance(0).surface(rays[0], found[0]).front);
            }
        }
        int found = 0;
        int different = 0;
        for (std::size_t i = 0; i < hits[0].size(); ++i) {
            // Embree reports the inner wall of a sphere that a ray starts in, and descent does not.
            if (from_inside[i]) continue;
            found += hits[0][i].object == 0 ? 1 : 0;
            different += hits[0][i].object != hits[1][i].object ||
                                 std::abs(hits[0][i].distance - hits[1][i].distance) > 1e-4
                             ? 1
                             : 0;
        }
        CHECK(found > 1000);
        // Single precision may turn a grazing hit into a miss.
        CHECK(different <= found / 1000);
    }
}

TEST_CASE("stored and descended patches match", "[slow]") {
    check_both_ways(teapot_reference, {});
    check_both_ways(teapot_reference,
                    {"object.0.radius=auto", "object.0.normals=surface", "object.0.color_by=patch"});
    check_both_ways(teapot_reference, {"object.0.radius=0.06", "object.0.material=gold", "light.1.angle=60"});
    check_both_ways("letter-t", {"object.0.shape=disc", "object.0.iterations=6"});
}

TEST_CASE("a stored set that is built in parts matches its descent", "[slow]") {
    const Words view{"camera.position=[3,-5,3]", "camera.look_at=[0.7,0.8,0.8]", "object.1.height=-0.4",
                     "image.integrator=preview"};
    check_both_ways(four_maps(turning, 12), view);
}

TEST_CASE("stored and descended affine systems match", "[slow]") {
    // Automatic framing goes by a summary of the geometry, which differs a little between the two ways.
    const Words view{"camera.position=[3,-5,3]", "camera.look_at=[0.7,0.8,0.8]", "object.1.height=-0.4"};
    check_both_ways(four_maps(turning, 8), view);
    check_both_ways(four_maps(shearing, 8), view + Words{"object.0.scale=[1,1,2]"});
    check_both_ways(four_maps(turning, 7), view + Words{"object.0.material=glass", "object.0.radius=0.03",
                                                        "light.0.type=environment"});
    check_both_ways("fern", {"object.0.method=deterministic", "object.0.iterations=8", "object.0.radius=0.04"});
}

TEST_CASE("a trillion points are descended by default, and stay round") {
    Session session;
    const PlacedObject placed = SceneBuilder(session).place_objects(describe(four_maps(shearing, 20)), 0)[0];
    CHECK_FALSE(placed.prototype->model.cost.stored);
    CHECK(placed.prototype->model.cost.count == 1099511627776.0);
    // With a radius far larger than the attractor, all of them together are one sphere.
    const Image image = render(four_maps(shearing, 20),
                               {"image.size=[64,64]", "image.samples=16", "image.transparent=true",
                                "object.0.radius=1000", "object.1.height=-1e5", "object.1.shadow_only=true",
                                "camera.type=orthographic", "camera.height=4000", "camera.elevation=0"});
    CHECK(mean_of(image, 3) == Approx(pi / 16).epsilon(0.01));
}

TEST_CASE("the tetrahedron zoomed a million times into a corner has the same alpha", "[slow]") {
    const auto view = [](int power) {
        const double s = std::ldexp(1.0, -power);
        // The frame sees only the top of the tetrahedron, about its apex.
        const Vec3 apex(0.5, std::sqrt(3) / 6, std::sqrt(2.0 / 3));
        const auto text = [&](const Vec3& offset) {
            return fmt::format("[{}]", fmt::join(Vec3(apex + s * offset), ", "));
        };
        return render("tetrahedron", {"image.size=[120,96]", "image.samples=32", "image.transparent=true",
                                      "image.integrator=preview", "object.0.iterations=limit", "camera={}",
                                      "camera.position=" + text({0.4, -1, -0.15}),
                                      "camera.look_at=" + text({0, 0, -0.15}), "camera.fov=18"});
    };
    const Image whole = view(0);
    CHECK(mean_of(whole, 3) > 0.1);
    for (const int power : {20, 31}) {
        const Image zoomed = view(power);
        double difference = 0;
        for (std::size_t i = 3; i < whole.values.size(); i += whole.header.channels.size())
            difference += std::abs(whole.values[i] - zoomed.values[i]);
        CHECK(difference / (120 * 96) < 1e-3);
    }
}

TEST_CASE("limit surfaces are watertight and do not shadow themselves", "[slow]") {
    // Under a uniform sky, a convex surface of albedo 0.5 is exactly half as bright as the sky.
    const std::string convex =
        "[image]\nsize = [128, 128]\nsamples = 16\ntransparent = true\nfilter = \"box\"\n[[light]]\ntype = "
        "\"environment\"\n"
        "[[object]]\ntype = \"patches\"\nfile = \"models/teapot.bpt\"\niterations = \"limit\"\ncolor = [0.5, "
        "0.5, 0.5]\n";
    for (const double height : {0.3, 3e-3, 3e-6}) {
        for (const auto& [eye, target] :
             {std::pair("[0,-9,0.9]", "[0,-2,0.9]"), std::pair("[0,0,9]", "[0,0,3.15]")}) {
            const Image seam = render(
                convex, {"camera.type=orthographic", fmt::format("camera.height={}", height),
                         fmt::format("camera.position={}", eye), fmt::format("camera.look_at={}", target)});
            INFO(height << " at " << target);
            CHECK(mean_of(seam, 3) == 1);
            CHECK(mean_of(seam, 0) == Approx(0.5).epsilon(0.002));
        }
    }
    CHECK(cracks(render(convex, {"object.0.type=subdivision",
                                 "object.0.file=" + source_file("scenes/models/letter-t.obj").string(),
                                 "camera.elevation=80", "image.size=[256,256]"}),
                 2) == 0);
    check_matches(render(teapot_reference, thumbnail + Words{"object.0.iterations=limit"}),
                  render(teapot_reference, thumbnail + Words{"object.0.iterations=16", "object.0.radius=auto",
                                                             "object.0.normals=surface"}));
}

TEST_CASE("the Menger sponge at its limit covers what its carpet does", "[slow]") {
    const Image image =
        render("menger", {"image.size=[81,81]", "image.samples=8", "image.transparent=true",
                          "image.integrator=preview", "image.filter=box",
                          "camera={type=\"orthographic\", height=6, position=[0,0,9], look_at=[0,0,0]}"});
    // A pixel is one square of the carpet's fourth step. It is in a hole of the first step at which both its
    // digits in base 3 are 1.
    std::array<double, 5> alpha{}, pixels{};
    for (int y = 0; y < 81; ++y) {
        for (int x = 0; x < 81; ++x) {
            int step = 0;
            for (int side = 27; side > 0 && (x / side % 3 != 1 || y / side % 3 != 1); side /= 3) ++step;
            alpha[step] += image.pixel(x, y)[3];
            ++pixels[step];
        }
    }
    // Balls of up to half a pixel reach into the holes from their rims.
    const std::array most{0.02, 0.06, 0.2, 0.6};
    for (int step = 0; step < 4; ++step) CHECK(alpha[step] / pixels[step] < most[step]);
    CHECK(pixels[4] == 4096);
    CHECK(alpha[4] / pixels[4] > 8.0 / 9);
    CHECK(mean_of(render("fern", {"image.size=[64,96]", "image.samples=4", "image.transparent=true",
                                  "object.0.method=deterministic", "object.0.iterations=limit"}),
                  3) > 0.15);
}

}  // namespace filigree::test
