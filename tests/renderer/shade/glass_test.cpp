#include <fmt/format.h>

#include "primitives/io/write/output_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// The direction that the light of a pixel came from, under the sky whose radiance is (1 + direction) / 2.
Vec3 direction_seen(const Image& image, int x, int y) {
    return 2 * image.color(x, y).matrix().cast<double>() - Vec3::Ones();
}

std::string sphere(double radius, const std::string& more) {
    return fmt::format(
        "[[object]]\ntype = \"ifs\"\nmaps = [[0,0,0,0,0,0,0,0,0,0,0,0]]\niterations = 1\nradius = {}\n{}\n",
        radius, more);
}

std::string cube(const std::string& more) {
    return fmt::format("[[object]]\ntype = \"mesh\"\nfile = \"{}\"\n{}\n",
                       source_file("tests/data/faults/cube.obj").string(), more);
}

/// A narrow bundle of rays along +Y, under a uniform sky.
const std::string beam = R"([image]
size = [4, 4]
samples = 1024
bounces = 200
[camera]
type = "orthographic"
height = 0.01
position = [0.013, -9, 0.021]
look_at = [0.013, 0, 0.021]
[[light]]
type = "environment"
[materials.tint]
type = "glass"
ior = 1
color = [0.5, 0.5, 0.5]
[materials.dense]
type = "glass"
ior = 2
[materials.air]
type = "glass"
ior = 1
[materials.lamp]
type = "emissive"
)";

/// What passes through faces that are met head on, between media of these indices, with a lamp behind them.
double passed_by(const std::vector<double>& indices) {
    double sum = 1;
    for (std::size_t i = 1; i < indices.size(); ++i) {
        const double reflectance = square((indices[i] - indices[i - 1]) / (indices[i] + indices[i - 1]));
        sum += reflectance / (1 - reflectance);
    }
    return 1 / sum;
}

double passed(const std::string& objects, const Words& sets = {}) {
    return mean_of(render(beam + objects + cube("material = \"lamp\"\ntranslate = [0, 6, 0]"),
                          Words{"light.0.strength=0"} + sets),
                   0);
}

}  // namespace

TEST_CASE("panes that touch or overlap are one pane", "[slow]") {
    const Words sets{"image.samples=256"};
    const Image one = render(fault_scene("touching-panes"),
                             sets + Words{"object.0.scale=[10,0.2,10]", "object.0.translate=[0,0,0]",
                                          "object.1.translate=[0,0,500]"});
    for (const char* second :
         {"object.1.translate=[0,0.1,0]", "object.1.translate=[0,0.05,0]", "object.1.scale=[300,0.1,300]"}) {
        INFO(second);
        const Image two = render(fault_scene("touching-panes"), sets + Words{second});
        CHECK(direction_seen(two, 30, 16).x() == Approx(0.671).margin(0.01));
        CHECK(squared_error(one, two) < 2e-5);
    }
}

TEST_CASE("a ball of glass inside the same glass is invisible") {
    const Image alone = render(fault_scene("nested-glass"), {"object.1.translate=[0,0,500]"});
    for (const char* storage : {"object.1.storage=stored", "object.1.storage=descended"})
        CHECK(squared_error(render(fault_scene("nested-glass"), {storage}), alone) < 2e-5);
    const std::string tinted = "material = \"tint\"";
    CHECK(passed(sphere(1, tinted) + sphere(0.5, tinted) + cube(tinted + "\nscale = 0.2")) == Approx(0.5));
    CHECK(passed(sphere(1, tinted) + sphere(1, tinted)) == Approx(0.5));
    CHECK(passed(sphere(1, tinted) + sphere(1, tinted + "\ntranslate = [0, 1, 0]")) == Approx(0.5));
}

TEST_CASE("a face between two kinds of glass reflects by their relative index") {
    const std::string first = cube("material = \"glass\"");
    CHECK(passed(first) == Approx(passed_by({1, 1.5, 1})).epsilon(0.004));
    CHECK(passed(first + cube("material = \"dense\"\ntranslate = [0, 2, 0]")) ==
          Approx(passed_by({1, 1.5, 2, 1})).epsilon(0.004));
    CHECK(passed(first + cube("material = \"dense\"\ntranslate = [0, 1, 0]")) ==
          Approx(passed_by({1, 1.5, 2, 1})).epsilon(0.004));
    CHECK(passed(first + cube("material = \"dense\"\nscale = 0.5")) ==
          Approx(passed_by({1, 1.5, 2, 1.5, 1})).epsilon(0.004));
    CHECK(passed(cube("material = \"air\"\nscale = 0.5") + first) ==
          Approx(passed_by({1, 1.5, 1, 1.5, 1})).epsilon(0.004));
    CHECK(passed(cube("material = \"tint\"") +
                 cube("material = \"tint\"\ncolor = [0.8, 0.8, 0.8]\ntranslate = [0, 2, 0]")) == Approx(0.4));
}

TEST_CASE("parts of one mesh that touch or overlap are one solid") {
    const Workspace workspace;
    for (const double shift : {1.0, 2.0}) {
        std::string text;
        for (int part = 0; part < 2; ++part) {
            for (int k = 0; k < 8; ++k)
                text +=
                    fmt::format("v {} {} {}\n", k % 2 * 2 - 1, k / 2 % 2 * 2 - 1 + shift * part, k / 4 * 2 - 1);
            text +=
                "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
        }
        write_file("two.obj", text);
        CHECK(passed(cube("material = \"glass\""), {"object.0.file=two.obj"}) ==
              Approx(passed_by({1, 1.5, 1})).epsilon(0.004));
    }
}

TEST_CASE("a camera inside glass is in that glass") {
    // From within, a ray that meets a face at 30 degrees leaves it with a sine of 0.75.
    const Words view{"image.size=[1,1]",
                     "image.samples=4096",
                     "image.bounces=1",
                     "object.0.scale=[50,1,50]",
                     "object.1.translate=[0,0,500]",
                     "camera={position=[0,0,0], look_at=[0.5,0.8660254,0], fov=0.01}"};
    const double reflectance = 0.0552;
    const Color seen = render(fault_scene("touching-panes"), view).color(0, 0);
    CHECK(seen[0] / seen[2] == Approx(1.75).epsilon(0.005));
    CHECK(seen[2] > 0.5 * (1 - reflectance) - 0.005);
    for (const std::string& object : {sphere(1, ""), sphere(1, "storage = \"descended\""), cube(""),
                                      std::string("[[object]]\ntype = \"curves\"\nradius = 1\norders = 2\n")}) {
        INFO(object);
        CHECK(passed(object, {"object.0.material=tint", "camera.position=[0.013,-0.5,0.021]"}) ==
              Approx(std::sqrt(0.5)));
    }
}

TEST_CASE("a closed cage in glass is solid, as at its limit") {
    const std::string cage = source_file("tests/data/faults/cube.obj").string();
    const Words sets{"image.size=[4,4]",
                     "image.samples=512",
                     "object.0.material=glass",
                     "object.0.color=[0.5,0.5,0.5]",
                     "light.0.type=environment",
                     "studio.floor=false",
                     "camera={type=\"orthographic\", height=0.05, azimuth=0, elevation=0}",
                     "object.0.iterations=auto"};
    CHECK(mean_of(render(cage, sets), 0) == Approx(0.52).margin(0.01));
}

TEST_CASE("glass that stands on the floor lets no ray under it") {
    const Words sets{"camera.position=[0.3,0.2,9]", "camera.look_at=[0.3,0.2,0]", "camera.height=1",
                     "image.samples=64"};
    const std::string floor = "[[object]]\ntype = \"floor\"\nheight = -0.3\ncolor = [0, 0, 0]\n";
    CHECK(mean_of(render(beam + cube("material = \"air\"\nscale = [1, 1, 0.3]") + floor, sets), 0) == 0);
    CHECK(mean_of(render(beam + cube("material = \"air\"\nscale = [1, 1, 0.3]") + floor,
                         sets + Words{"object.1.color=[0.5,0.5,0.5]"}),
                  0) == Approx(0.5).epsilon(0.01));
}

TEST_CASE("a light inside glass reaches what lies in the same glass") {
    // The light is 1 from the grey ball, whose front therefore has the radiance 0.8 / π.
    const std::string lit = beam + sphere(1, "color = [0.8, 0.8, 0.8]") + sphere(5, "material = \"air\"") +
                            cube("material = \"air\"\nscale = 1.5") +
                            "[[light]]\ntype = \"point\"\nposition = [0, -2, 0]\n";
    CHECK(mean_of(render(lit, {"light.0.strength=0", "image.samples=16"}), 0) ==
          Approx(0.8 / pi).epsilon(0.005));
}

TEST_CASE("a body inside an emitter is lit evenly") {
    const Words middle{"camera.zoom=4", "image.size=[8,8]", "image.samples=256"};
    const std::string room = "object.1={type=\"mesh\", file=\"" +
                             source_file("tests/data/faults/cube.obj").string() +
                             "\", scale=10, material=\"e\"}";
    for (const Words& emitter : {Words{}, Words{"object.1.storage=descended"}, Words{room},
                                 Words{room, "object.1.type=subdivision", "object.1.iterations=limit"},
                                 Words{"object.1={type=\"curves\", orders=1, radius=10, material=\"e\"}"}}) {
        INFO(shell_command(emitter));
        CHECK(mean_of(render(fault_scene("inside-emitter"), middle + emitter), 0) == Approx(0.5).epsilon(0.01));
    }
}

TEST_CASE("every kind of glowing shape is sampled as a light", "[slow]") {
    const std::string tetrahedron =
        "object.0={type=\"ifs\", material=\"e\", scale=0.2, translate=[0,0,2], "
        "maps=[[0.5,0,0,0,0.5,0,0,0,0.5,0,0,0], "
        "[0.5,0,0,0,0.5,0,0,0,0.5,1,1,0], [0.5,0,0,0,0.5,0,0,0,0.5,1,0,1], [0.5,0,0,0,0.5,0,0,0,0.5,0,1,1]]}";
    for (const Words& shape :
         std::vector<Words>{{},
                            {"object.0.normals=shape"},
                            {"object.0.shape=disc"},
                            {"object.0.shape=disc", "object.0.radius=0.004"},
                            {"object.0.radius=0.002"},
                            {"object.0.start=triangle"},
                            {"object.0.iterations=12"},
                            {"object.0.iterations=limit"},
                            {"object.0.draw=cage", "object.0.radius=0.1"},
                            {tetrahedron, "object.0.iterations=limit"},
                            {tetrahedron, "object.0.iterations=5", "object.0.shape=disc"}}) {
        INFO(shell_command(shape));
        const Words sets = shape + Words{"image.size=[16,16]", "image.bounces=0"};
        const Image lit = render(fault_scene("emitter-noise"), sets);
        int black = 0;
        for (int k = 0; k < 256; ++k) black += lit.pixel(k % 16, k / 16)[0] == 0 ? 1 : 0;
        CHECK(black == 0);
    }
}

TEST_CASE("a glowing shape gives just the light that it would hide of a sky", "[slow]") {
    // Ambient occlusion finds the same solid angle without sampling any light.
    for (const Words& shape :
         std::vector<Words>{{},
                            {"object.0.shape=disc"},
                            {"object.0.shape=disc", "object.0.iterations=6", "object.0.radius=0.004"},
                            {"object.0.iterations=6", "object.0.radius=0.004"},
                            {"object.0.start=triangle"},
                            {"object.0.iterations=limit"},
                            {"object.0.draw=cage", "object.0.radius=0.2"}}) {
        INFO(shell_command(shape));
        const Words sets = Words{"image.size=[4,4]",
                                 "image.samples=4096",
                                 "camera={position=[1,0,0.1], look_at=[1,0,0], fov=1}",
                                 "object.0.scale=1",
                                 "materials.e.strength=1",
                                 "object.0.iterations=3"} +
                           shape;
        const double hidden =
            1 - mean_of(render(fault_scene("emitter-noise"), sets + Words{"image.integrator=ao"}), 0);
        CHECK(mean_of(render(fault_scene("emitter-noise"), sets), 0) == Approx(hidden).epsilon(0.03));
    }
}

}  // namespace filigree::test
