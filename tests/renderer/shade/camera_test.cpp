// A moving camera at the pole, and the light that it carries.
#include <fmt/format.h>

#include "renderer/batch/vary.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/record/record.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const std::string centred_cube =
    "[[object]]\ntype = \"ifs\"\niterations = 0\nstart = \"box\"\n"
    "maps = [{scale = 0.5, translate = [-1, -1, -1]}, {scale = 0.5, translate = [1, 1, 1]}]\n";

/// Keyframes at equal steps, each with its own line of keys.
std::string flight(const Words& stops) {
    std::string text = centred_cube;
    for (std::size_t i = 0; i < stops.size(); ++i)
        text += fmt::format("[[keyframe]]\nat = \"{}/{}\"\n{}\n", i, stops.size() - 1, stops[i]);
    return text;
}

View view_of_scene(const Description& scene) {
    Session session;
    SceneBuilder scene_builder(session);
    return scene_builder.build(scene, scene_builder.measure(scene, 0), {.draft = true}, 0).camera.view();
}

/// The studio's lights go by `right` and `vertical`.
double jump_between(const Description& first, const Description& second) {
    const View a = view_of_scene(first), b = view_of_scene(second);
    return (a.right - b.right).norm() + (a.forward - b.forward).norm() + (a.vertical - b.vertical).norm();
}

}  // namespace

TEST_CASE("a camera that reaches the pole keeps its heading and its lights") {
    const std::string aim = "camera.look_at=[0,0,1.5]", top = "camera.position = [0, 0, 16]",
                      side = "camera.position = [4, 0, 16]";
    struct Case {
        Words stops, sets;
        double beside, on;
    };
    for (const auto& [stops, sets, beside, on] : std::vector<Case>{
             {{side, top}, {aim}, 0.99, 1},
             {{side, top}, {}, 0.99, 1},
             {{side, top}, {aim, "camera.type=orthographic"}, 0.99, 1},
             {{top, side}, {aim}, 0.01, 0},
             {{"camera.position = [0, 9, 1]", side, top, top, "camera.position = [-3, -3, 1]"},
              {aim},
              0.498,
              0.7},
             {{side, "camera.position = [0, 0, -16]"}, {aim}, 0.99, 1},
             {{"camera.look_at = [1, 2, 0]", "camera.look_at = [0, 0, 0]"},
              {"camera.position=[0,0,16]"},
              0.99,
              1},
             {{"camera.position = [3, 9, 1]", "camera.position = [0, 9, 0]"}, {"camera.up=[0,1,0]"}, 0.99, 1},
             {{"camera.elevation = 20", "camera.elevation = 90"}, {"camera.azimuth=70"}, 0.99, 1},
             {{"camera.elevation = -90", "camera.elevation = 0"}, {}, 0.01, 0}}) {
        INFO(flight(stops) << shell_command(sets));
        const Scene scene = scene_of(flight(stops), sets);
        CHECK(jump_between(scene.at(beside).describe(), scene.at(on).describe()) < 0.01);
    }
    for (const auto& [range, sets] : std::vector<std::pair<std::string, Words>>{
             {"camera.elevation=0..90", {}}, {"camera.position.x=4..0", {"camera.position=[4,0,16]"}}}) {
        INFO(range);
        const auto swept = [sweep = parse_sweep(range)](double moment) {
            return std::vector{sweep.at(moment)};
        };
        const Scene scene = scene_of(centred_cube, sets);
        CHECK(jump_between(scene.describe(0.999, swept), scene.describe(1, swept)) < 0.01);
    }
    const auto last_record = [&](const std::string& first) {
        return scene_record(scene_of(flight({first, top}), {aim}).at(1).describe());
    };
    CHECK(last_record(side) != last_record("camera.position = [0, 4, 16]"));
    // One that is never anywhere else looks down as that of a still does.
    CHECK(view_of_scene(describe(flight({top, "camera.position = [0, 0, 9]"}), {aim})).vertical ==
          Vec3::UnitY());
}

TEST_CASE("the headlight is as bright at any scale, and is in no record until it is on") {
    const std::string wall =
        "[image]\nsize = [3, 3]\nsamples = 4\nbounces = 0\n[camera]\nfov = 1\nlook_at = [0, 0, 0]\n"
        "[[light]]\ntype = \"environment\"\nstrength = 0\n[[object]]\ntype = \"floor\"\nheight = 0\n"
        "material = \"clay\"\ncolor = 0.8\n";
    const auto level = [&](const Words& sets) { return mean_of(render(wall, sets), 1); };
    const Words above{"camera.position=[0,0,1]"}, lit = above + Words{"camera.headlight=true"};
    CHECK(level(above) == 0);
    CHECK(level(lit) == Approx(0.4).epsilon(0.001));
    for (const char* other :
         {"camera.position=[0,0,1e-3]", "camera.position=[0,0,1e6]", "image.integrator=preview"})
        CHECK(level(lit + Words{other}) == Approx(0.4).epsilon(0.001));
    CHECK(level(lit + Words{"camera.look_at=[0,0,0.5]"}) == Approx(0.8 / 5).epsilon(0.001));
    CHECK(level(above + Words{"camera.headlight=50%"}) == Approx(0.2).epsilon(0.001));
    CHECK(scene_record(describe(wall, lit + Words{"camera.headlight=off"})) ==
          scene_record(describe(wall, above)));
    CHECK_HAS(scene_record(describe(wall, lit)), "headlight = 1\n");
    CHECK(scene_of(flight({"camera.headlight = false", "camera.headlight = true"}))
              .at(0.5)
              .describe()
              .camera.headlight == 0.5);
}

}  // namespace filigree::test
