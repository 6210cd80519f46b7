#include <nlohmann/json.hpp>

#include "primitives/base/random.hpp"
#include "renderer/animation/timeline.hpp"
#include "renderer/api/geometry_arrays.hpp"
#include "renderer/batch/vary.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/jobs/info.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/record/record.hpp"
#include "renderer/record/scene_text.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

namespace {

const std::string keyed_triangle = R"(
[[object]]
type = "ifs"
iterations = 3
maps = [[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 0.5, 0], [0.5, 0, 0, 0.5, 0, 0.5]]
)";

std::string keyframe(const std::string& at, const std::string& set, const std::string& ease = "linear") {
    return fmt::format("[[keyframe]]\nat = {}\nease = \"{}\"\nset = {{ {} }}\n", at, ease, set);
}

Scene keyed(const std::string& key, const std::string& from, const std::string& to, const Words& sets = {}) {
    return scene_of(keyed_triangle + keyframe("0", fmt::format("\"{}\" = {}", key, from)) +
                        keyframe("1", fmt::format("\"{}\" = {}", key, to)),
                    sets);
}

std::string object_key(const Scene& scene, double moment, const std::string& name) {
    return toml_text(scene.at(moment).describe().objects[0].get(name));
}

double drawn_length(const Scene& scene) {
    Session session;
    const GeometryArrays arrays = geometry_arrays(scene, 0, session);
    double length = 0;
    for (std::size_t i = 0; i < arrays.edges.size(); i += 2)
        length +=
            (Vec3(&arrays.points[3 * arrays.edges[i]]) - Vec3(&arrays.points[3 * arrays.edges[i + 1]])).norm();
    return length;
}

}  // namespace

TEST_CASE("keyed sizes go by equal ratios, other numbers by equal steps, and words at the keyframe") {
    const Scene zoom = keyed("camera.zoom", "1", "1e6");
    for (int k = 0; k <= 6; ++k)
        CHECK(zoom.at(k / 6.0).describe().camera.zoom == Approx(std::pow(10, k)).epsilon(1e-12));
    CHECK(keyed("camera.fov", "10", "\"pi/2 rad\"").at(0.25).describe().camera.fov == Approx(30));
    CHECK(object_key(keyed("object.0.radius", "0.25", "\"1/64\""), 0.5, "radius") == "0.0625");
    CHECK(object_key(keyed("object.0.scale", "1", "[4, 9, 16]"), 0.5, "scale") == "[2, 3, 4]");
    CHECK(object_key(keyed("Objects[0].Scale.z", "1", "4"), 0.5, "scale") == "[1, 1, 2]");
    CHECK(object_key(keyed("object.0.translate", "[0, 0, 0]", "\"2, 4, 8\""), 0.25, "translate") ==
          "[0.5, 1, 2]");
    CHECK(object_key(keyed("object.0.color", "\"red\"", "\"#0000ff\""), 0.25, "color") == "[0.75, 0, 0.25]");
    CHECK(object_key(keyed("object.0.iterations", "1", "4"), 0.6, "iterations") == "3");
    // These two are colours as well.
    const Scene metal = keyed("object.0.material", "\"gold\"", "\"silver\"");
    CHECK(object_key(metal, 0.999, "material") == "\"gold\"");
    CHECK(object_key(metal, 1, "material") == "\"silver\"");
    CHECK(object_key(keyed("object.0.iterations", "2", "\"limit\""), 0.9, "iterations") == "2");

    const Sweep sweep = parse_sweep("camera.zoom=2..2e4:log");
    CHECK(*sweep.at(1, 5).value.number() == Approx(20));
    CHECK(*sweep.at(4, 5).value.number() == 2e4);
    CHECK_HAS(refusal([] { parse_sweep("camera.zoom=0..2:log"); }), "above 0");
}

TEST_CASE("each key has its own keyframes, holds outside them, and eases on the way to each") {
    const Scene scene =
        scene_of(keyed_triangle + keyframe("0.6", "camera.fov = 50", "smooth") +
                 keyframe("\"20%\"", "\"camera.fov\" = 10") + keyframe("0", "image.exposure = 0") +
                 "[[keyframe]]\nat = 1\nease = \"linear\"\nimage.exposure = 4\n");
    const auto fov = [&](double moment) { return scene.at(moment).describe().camera.fov; };
    CHECK(fov(0) == 10);
    CHECK(fov(0.2) == 10);
    CHECK(fov(0.3) == Approx(10 + 40 * 5.0 / 32));
    CHECK(fov(0.4) == Approx(30));
    CHECK(fov(0.9) == 50);
    CHECK(scene.at(0.3).describe().image.exposure == Approx(1.2));
    CHECK(scene.describe().warnings.empty());

    const std::string placed =
        "[camera]\nazimuth = 5\n" + keyed_triangle + keyframe("0", "camera.position = [1, 2, 3]");
    CHECK(describe(placed).camera.position == Vec3(1, 2, 3));
    CHECK(describe(placed, {"camera.azimuth=7"}).camera.azimuth == 7);
    CHECK(keyed("camera.zoom", "1", "4", {"camera.zoom=3"}).at(0.5).describe().camera.zoom == 3);
    CHECK(keyed("camera.zoom", "1", "4", {"keyframe.1.set.camera.zoom=9"}).at(0.5).describe().camera.zoom == 3);
    CHECK(object_key(keyed("object.0.translate", "[0, 0, 0]", "[2, 4, 8]", {"object.0.translate.y=7"}), 0.5,
                     "translate") == "[1, 7, 4]");
}

TEST_CASE("maps morph whatever their form and count") {
    const auto halfway = [](const std::string& from, const std::string& to) {
        return object_key(keyed("object.0.maps", from, to), 0.5, "maps");
    };
    CHECK(halfway("[[0.5, 0, 0, 0.5, 0, 0]]", "[[[0.25, 0], [0, 0.5], [2, 4]]]") ==
          "[[0.375, 0, 0, 0.5, 1, 2]]");
    // By their numbers, these would shrink to nothing on the way.
    CHECK(halfway("[{ scale = 0.25 }]", "[{ scale = 1, rotate = 180 }]") == "[[0, -0.5, 0.5, 0, 0, 0]]");
    CHECK(halfway("[[0.5, 0, 0, 0.5, 0, 0]]", "[{ scale = 0.5, translate = [0, 0, 2] }]") ==
          "[[0.5, 0, 0, 0, 0.5, 0, 0, 0, 0.25, 0, 0, 1]]");
    CHECK(halfway("[[0.5, 0, 0, 0.5, 0, 0]]", "[[0.5, 0, 0, 0.5, 2, 0, 3], [0.5, 0, 0, 0.5, 0, 2, 1]]") ==
          "[[0.5, 0, 0, 0.5, 1, 0, 0.625], [0.5, 0, 0, 0.5, 0, 1, 0.375]]");
    CHECK(object_key(keyed("object.0.maps.1.4", "0.5", "\"3/2\""), 0.5, "maps").find("0.5, 1, 0]") !=
          std::string::npos);
}

TEST_CASE("in a dive, the target keeps its place in the picture, however it is keyed") {
    Random random(18);
    const auto somewhere = [&] { return Vec3(random.uniform(), random.uniform(), random.uniform()); };
    const auto text = [](const Vec3& v) { return toml_text(Value::list_of(v)); };
    for (int trial = 0; trial < 12; ++trial) {
        const Vec3 start = somewhere(), goal = somewhere(), back = somewhere() + Vec3::Ones();
        const double depth = std::pow(10, 3 + 5 * random.uniform());
        const bool by_zoom = trial % 2 == 0;
        const auto camera = [&](const Vec3& target, double times) {
            return fmt::format("camera.look_at = {}, ", text(target)) +
                   (by_zoom ? fmt::format("camera.zoom = {}", times)
                            : "camera.position = " + text(target + back / times));
        };
        const Scene scene =
            scene_of(keyed_triangle + keyframe("0", camera(start, 1)) + keyframe("1", camera(goal, depth)))
                .at(0);
        for (const double moment : {0.1, 0.3, 0.5}) {
            const CameraSettings now = scene.at(moment).describe().camera;
            const double times = by_zoom ? now.zoom : back.norm() / (*now.position - *now.look_at).norm();
            CHECK(times == Approx(std::pow(depth, moment)).epsilon(1e-6));
            CHECK((times * (*now.look_at - goal) - (start - goal)).norm() < 0.04 * (start - goal).norm());
        }
    }
    const Scene gentle =
        scene_of(keyed_triangle + keyframe("0", "camera.zoom = 1, camera.look_at = [0, 0, 0]") +
                 keyframe("1", "camera.zoom = 4, camera.look_at = [1, 0, 0]"));
    CHECK(gentle.at(0.5).describe().camera.look_at->x() == 0.5);
}

TEST_CASE("a mistake in a keyframe is named with its line") {
    const auto fault = [](const std::string& keyframes, double moment = 0) {
        return refusal([&] { scene_of(keyed_triangle + keyframes).at(moment).describe(); });
    };
    const std::string start = keyframe("0", "camera.zoom = 1");
    CHECK_HAS(fault(start + keyframe("1", "camera.zom = 2")), ":13:");
    CHECK_HAS(fault(start + keyframe("1", "camera.zom = 2")), "did you mean 'zoom'");
    CHECK_HAS(fault(start + keyframe("1", "camera.zoom = -2")), "camera.zoom must be from");
    CHECK_HAS(fault(start + keyframe("60", "camera.zoom = 2")), "keyframe.1.at must be from 0 to 1");
    CHECK_HAS(fault(start + start), "two keyframes with at = 0");
    CHECK_HAS(fault(keyframe("0", "zoom = 2")), "it belongs in [camera]");
    CHECK_HAS(fault(keyframe("0", "\"object.3.radius\" = 2")), "object has 1 items");
    CHECK_HAS(fault(keyframe("0", "camera.zoom = 2", "bounce")), "smooth");
    CHECK_HAS(fault("[[keyframe]]\nset = { camera.zoom = 2 }"), "needs an 'at'");
    CHECK_HAS(fault(keyframe("0", "camera.up = [0, 0, 1]") + keyframe("1", "camera.up = [0, 0, -1]"), 0.5),
              "That is at 0.5 of the animation");
    const Description lone = describe(keyed_triangle + keyframe("1", "camera.zoom = 2"));
    CHECK_HAS(lone.warnings.at(0), "only one keyframe");
    const Description unkeyed = scene_of(keyed_triangle).at(0.5).describe();
    CHECK_HAS(unkeyed.warnings.at(0), "no [[keyframe]]");
}

TEST_CASE("every moment is framed for the whole animation, and a saved scene keeps its keyframes") {
    const Scene scene = keyed("object.0.translate", "[0, 0, 0]", "[5, 0, 0]");
    for (const double moment : {0.0, 0.37, 1.0}) {
        Session session;
        const Box framed = SceneBuilder(session).measure(scene.at(moment).describe(), 0).core();
        CHECK(framed.min().x() == Approx(0).margin(0.2));
        CHECK(framed.max().x() == Approx(6).margin(0.2));
        CHECK(session.stats.builds == 1);
    }
    CHECK(scene_record(scene.describe()) !=
          scene_record(keyed("object.0.translate", "[0, 0, 0]", "[4, 0, 0]").describe()));
    const Scene saved = scene_of(scene_file_text(scene.describe(), {}));
    CHECK(scene_record(saved.at(0.3).describe()) == scene_record(scene.at(0.3).describe()));
}

TEST_CASE("reveal draws that share of each strand, in the colours and the frame of the whole") {
    const std::string yarn =
        "[image]\nsize = [48, 48]\nsamples = 4\ntransparent = true\nlayers = \"albedo\"\n"
        "[[object]]\ntype = \"curves\"\ncurve = \"hilbert\"\norders = 3\nradius = 0.06\ncolor_by = \"along\"\n";
    const double whole = drawn_length(scene_of(yarn, {"object.0.orders=[1,3]"}));
    for (const double share : {0.0, 0.013, 0.5, 0.77}) {
        const Scene part = scene_of(yarn, {"object.0.orders=[1,3]", fmt::format("object.0.reveal={}", share)});
        CHECK(drawn_length(part) == Approx(share * whole).margin(1e-5));
        Session session;
        CHECK(
            nlohmann::json::parse(describe_scene(part, true, session))["objects"][0]["length"].get<double>() ==
            Approx(share * whole).margin(1e-5));
    }
    const Image all = render(yarn), half = render(yarn, {"object.0.reveal=0.5"});
    CHECK(mean_of(half, 3) == Approx(mean_of(all, 3) / 2).epsilon(0.03));
    int same = 0, covered = 0;
    for (int i = 0; i < 48 * 48; ++i) {
        const float *part = half.pixel(i % 48, i / 48), *full = all.pixel(i % 48, i / 48);
        covered += part[3] == 1 ? 1 : 0;
        same += part[3] == 1 && std::abs(part[4] - full[4]) < 0.01F ? 1 : 0;
    }
    CHECK(covered > 100);
    CHECK(same == covered);
    CHECK(mean_of(render(yarn, {"object.0.reveal=0", "object.0.material=glass"}), 3) == 0);
    CHECK_HAS(warnings_of(yarn, {"object.0.reveal=0"}), "empty");
}

}  // namespace filigree::test
