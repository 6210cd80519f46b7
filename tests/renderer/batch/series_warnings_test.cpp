#include <fmt/format.h>

#include "renderer/batch/sheet.hpp"
#include "renderer/batch/turntable.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const Words tiny_panel{"image.size=32x24", "image.samples=1"};
const std::string cube_of_yarn =
    "[[object]]\ntype = \"curves\"\nsurface = \"cube\"\norders = 1\nradius = 0.2\n";

template <class Work>
std::string heard_during(const Work& work) {
    const Workspace workspace;
    std::string warnings;
    Session session;
    session.warn = [&](const std::string& message) { warnings += message + "\n"; };
    work(session);
    return warnings;
}

std::string sheet_warnings(const std::string& scene, const std::string& vary) {
    return heard_during([&](Session& session) {
        SheetJob job{{scene_of(scene, tiny_panel)}, {parse_variations(vary)}, {"a.png"}};
        job.labels.resize(job.variations[0].size());
        render_sheet(job, session);
    });
}

std::string film_warnings(const std::string& scene, const Words& sweeps, Shard shard = {}) {
    return heard_during([&](Session& session) {
        TurntableJob job{scene_of(scene, tiny_panel), {"%d.png"}, 3};
        job.shard = shard;
        job.spin = false;
        for (const std::string& sweep : sweeps) job.sweeps.push_back(parse_sweep(sweep));
        render_turntable(job, session);
    });
}

}  // namespace

TEST_CASE("a sheet warns that a key has no effect only if it has none in any panel") {
    const std::string dust =
        "[[object]]\ntype = \"ifs\"\niterations = 2\nnormals = \"surface\"\nmaps = [{scale=0.5}, "
        "{scale=0.5, translate=[1,0,0]}, {scale=0.5, translate=[0,1,0]}, {scale=0.5, translate=[0,0,1]}]\n";
    struct Case {
        std::string scene, key, idle, active, warning;
    };
    for (const auto& [scene, key, idle, active, warning] : std::vector<Case>{
             {cube_of_yarn + "[camera]\nfov = 40\n", "camera.type", "orthographic", "perspective",
              "camera.fov"},
             {cube_of_yarn + "palette = \"magma\"\n", "object.0.color_by", "none", "height",
              "object.0.palette"},
             {cube_of_yarn + "[studio]\nfloor = true\n", "object.0.surface", "plane", "cube", "studio.floor"},
             {cube_of_yarn + "[[cut]]\nnormal = [0, 0, 1]\n", "object.0.translate.z", "-3", "0", "cut.0"},
             {"legend = true\n" + cube_of_yarn, "object.0.color_by", "none", "height",
              "the legend is left out"},
             {cube_of_yarn + "material = \"a\"\n[materials.a]\nior = 2\n", "materials.a.type", "metal", "glass",
              "materials.a.ior"}}) {
        INFO(scene);
        const auto warnings = [&, &text = scene, &name = key](const std::string& first,
                                                              const std::string& second) {
            return sheet_warnings(text, fmt::format("{}={},{}", name, first, second));
        };
        CHECK(warnings(idle, active).find(warning) == std::string::npos);
        CHECK(warnings(active, idle).find(warning) == std::string::npos);
        const std::string always = warnings(idle, idle);
        CHECK_HAS(always, warning);
        CHECK(always.find(warning) == always.rfind(warning));
    }
    CHECK_HAS(sheet_warnings(dust, "camera.zoom=1,1.1"), "object.0.normals has no effect");
    CHECK_HAS(sheet_warnings(cube_of_yarn + "[materials.a]\nior = 2\n", "object.0.material=a,gold"),
              "materials.a.ior has no effect");
}

TEST_CASE("a film warns that a key has no effect only if it has none in any frame") {
    const std::string focused = cube_of_yarn + "[camera]\nfocus = 9\n";
    const std::string opening = focused +
                                "[[keyframe]]\nat = 0\ncamera.aperture = 0\n"
                                "[[keyframe]]\nat = 1\ncamera.aperture = 0.1\n";
    CHECK(film_warnings(focused, {"camera.aperture=0..0.1"}).empty());
    CHECK(film_warnings(opening, {}).empty());
    CHECK(film_warnings(opening, {}, {0, 3}).empty());
    CHECK(sheet_warnings(opening, "at=0,1").empty());
    CHECK_HAS(film_warnings(focused, {"camera.zoom=1..2"}), "camera.focus has no effect");
    CHECK_HAS(film_warnings(focused, {}), "camera.focus has no effect");
}

TEST_CASE("a fault of one panel or frame is told, with its name") {
    const std::string aimed = cube_of_yarn + "[camera]\nposition = [0, -9, 0]\nlook_at = [0, 0, 0]\n";
    const std::string sheet = sheet_warnings(aimed, "camera.look_at.y=0,-20");
    CHECK_HAS(sheet, "the picture is empty");
    CHECK_HAS(sheet, "(first in the panel with y = -20)");
    CHECK_HAS(film_warnings(aimed, {"camera.look_at.y=0..-16"}), "and any cut (first in frame 2)");
}

}  // namespace filigree::test
