#include "renderer/platform/bundled.hpp"
#include "renderer/record/record.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const Words tiny_image{"image.size=[24,18]", "image.samples=2"};
const std::string yarn_object = "[[object]]\ntype = \"curves\"\nsurface = \"cube\"\norders = 1\nradius = 0.2\n";
const std::string patch_object = "[[object]]\ntype = \"patches\"\nfile = \"models/teapot.bpt\"\n";
const std::string dust_object =
    "[[object]]\ntype = \"ifs\"\nmaps = [{scale=0.5}, {scale=0.5, translate=[1,0,0]}, {scale=0.5, "
    "translate=[0,1,0]}, {scale=0.5, translate=[0,0,1]}]\n";

}  // namespace

TEST_CASE("a key that has no effect is named, and indeed has none", "[slow]") {
    const std::string coarse = patch_object + "iterations = 2\n";
    const std::string floor = yarn_object + "[[object]]\ntype = \"floor\"\n";
    const std::string lit = yarn_object + "[[light]]\ntype = \"environment\"\n";
    const std::string own = yarn_object + "material = \"own\"\n[materials.own]\n";
    for (const auto& [scene, line, key] : std::vector<std::array<std::string, 3>>{
             {yarn_object, "palette = \"magma\"", "object.0.palette"},
             {yarn_object + "color_by = \"height\"\n", "color = \"red\"", "object.0.color"},
             {yarn_object, "refine = 1", "object.0.refine"},
             {coarse, "points = 500", "object.0.points"},
             {coarse, "seed = 5", "object.0.seed"},
             {patch_object + "method = \"chaos\"\npoints = 500\n", "iterations = 5", "object.0.iterations"},
             {patch_object + "method = \"chaos\"\npoints = 500\n", "storage = \"stored\"", "object.0.storage"},
             {patch_object + "iterations = \"limit\"\n", "radius = 0.5", "object.0.radius"},
             {patch_object + "iterations = \"limit\"\n", "shape = \"disc\"", "object.0.shape"},
             {patch_object + "iterations = \"limit\"\n", "start = \"triangle\"", "object.0.start"},
             {coarse + "start = \"triangle\"\n", "radius = 0.5", "object.0.radius"},
             {coarse + "start = \"triangle\"\n", "shape = \"disc\"", "object.0.shape"},
             {patch_object + "draw = \"cage\"\nradius = 0.1\n", "iterations = 3", "object.0.iterations"},
             {dust_object + "iterations = 2\n", "normals = \"surface\"", "object.0.normals"},
             {dust_object + "iterations = 2\n", "entry = \"fern\"", "object.0.entry"},
             {floor, "rotate = [0, 0, 40]", "object.1.rotate"},
             {floor, "translate = [1, 2, 0]", "object.1.translate"},
             {yarn_object + "[camera]\ntype = \"orthographic\"\n", "fov = 60", "camera.fov"},
             {yarn_object + "[camera]\n", "focus = 3", "camera.focus"},
             {yarn_object + "[camera]\nposition = [4, -5, 3]\n", "margin = 0.3", "camera.margin"},
             {yarn_object + "[image]\n", "shadows = false", "image.shadows"},
             {yarn_object + "[image]\n", "ao_distance = 1", "image.ao_distance"},
             {yarn_object + "[image]\nintegrator = \"preview\"\n", "bounces = 3", "image.bounces"},
             {yarn_object + "[image]\ntransparent = true\n", "background = \"red\"", "image.background"},
             {lit, "rotate = 30", "light.0.rotate"},
             {lit + "[studio]\n", "strength = 3", "studio.strength"},
             {floor + "[studio]\n", "floor = true", "studio.floor"},
             {own, "roughness = 0.7", "materials.own.roughness"},
             {own + "type = \"metal\"\n", "ior = 2", "materials.own.ior"},
             {own, "strength = 3", "materials.own.strength"},
             {yarn_object + "color = \"red\"\n[materials.clay]\n", "color = \"blue\"",
              "materials.clay.color"}}) {
        INFO(scene << line);
        CHECK(warnings_of(scene, tiny_image).empty());
        const std::string place = "scene.toml:" + std::to_string(std::ranges::count(scene, '\n') + 1) + ": ";
        CHECK_HAS(warnings_of(scene + line, tiny_image), place + key + " has no effect, because ");
        const Image with = render(scene + line, tiny_image);
        CHECK(squared_error(with, render(scene, tiny_image)) == 0);
    }
    CHECK(warnings_of(yarn_object + "[materials.spare]\ntype = \"glass\"\n", tiny_image) ==
          "scene.toml:6: materials.spare is not used: no object has material = \"spare\"\n");
    CHECK(warnings_of(yarn_object + "[materials.a]\n[materials.b]\n", tiny_image + Words{"object.0.material=b"})
              .empty());
    CHECK_HAS(warnings_of(yarn_object, tiny_image + Words{"object.0.material=gold", "materials.gld.color=red"}),
              "materials.gld is not used");
}

TEST_CASE("the same idle key in many objects is cut short") {
    std::string scene;
    for (int i = 0; i < 25; ++i) scene += yarn_object + "palette = \"tol\"\n";
    const std::vector<std::string> warnings = describe(scene).warnings;
    CHECK(warnings.size() == 11);
    CHECK_HAS(warnings.back(), "15 more keys 'palette' have no effect");
}

TEST_CASE("the bundled scenes, a bare model and a record render with no warning", "[slow]") {
    const Words draft{"image.size=[96,72]", "image.samples=2"};
    for (const std::string& name : bundled_names()) {
        INFO(name);
        CHECK(warnings_of(name, draft).empty());
    }
    CHECK(warnings_of(source_file("scenes/models/patch.bpt").string(),
                      draft + Words{"image.transparent=true", "object.0.iterations=limit"})
              .empty());
    CHECK(warnings_of(scene_record(describe("torus", {"camera.type=orthographic"})), draft).empty());
}

TEST_CASE("a still warns of a cut that it cannot show") {
    const auto warnings = [](const Words& sets) {
        return warnings_of(
            "sponge",
            Words{"image.size=32x24", "image.samples=1", "object.0.iterations=1", "camera.azimuth=0"} + sets);
    };
    const std::string front = "cut.0={normal=[0,-1,0], point=[0,0.25,0], color='red'}",
                      back = "cut.0={normal=[0,1,0], point=[0,0.25,0], color='red'}";
    for (const char* type : {"camera.type=perspective", "camera.type=orthographic"}) {
        CHECK(warnings({type, front}).empty());
        CHECK_HAS(warnings({type, back}), "the face of cut.0 is turned away from the camera");
    }
    CHECK(warnings({"cut.0={normal=[0,1,0], point=[0,0.25,0]}"}).empty());
    CHECK(warnings({back, "cut.1={normal=[0,-1,0], point=[0,0.1,0], color='red'}"}).empty());
    CHECK_HAS(
        warnings(
            {front, "keyframe=[{at=0, set={'cut.0.point'=[0,-9,0]}}, {at=1, set={'cut.0.point'=[0,0.25,0]}}]"}),
        "cut.0 removes nothing at moment 0 of the keyframes");
}

}  // namespace filigree::test
