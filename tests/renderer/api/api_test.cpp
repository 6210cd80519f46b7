#include <thread>

#include "primitives/io/write/output_file.hpp"
#include "renderer/api/render.hpp"
#include "renderer/keys/toml_text.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// Made with no file and no parser.
Scene scene_in_memory() {
    Scene scene;
    const auto half = [](double x, double y, double z) {
        return Value::Table{{"scale", 0.5}, {"translate", Value::List{x, y, z}}};
    };
    scene.add("ifs", {{"maps", Value::List{half(0, 0, 0), half(1, 0, 0), half(0, 1, 0), half(0, 0, 1)}},
                      {"iterations", 5},
                      {"material", "gold"}});
    scene.add("curves", {{"surface", "torus"}, {"translate", Value::List{3, 0, 1}}, {"material", "glass"}});
    scene.add("floor");
    scene.set("image.size", Value::List{80, 64});
    scene.set("image.samples", 48);
    scene.set("image.noise", 0.03);
    return scene;
}

std::vector<float> whole_render(const Description& scene) {
    Session session;
    return Render(scene, session).finish(session).image().values;
}

}  // namespace

TEST_CASE("a render that is cancelled from another thread goes on to the same bits") {
    const Description scene = scene_in_memory().describe();
    std::atomic<bool> stop = false;
    std::atomic<bool> asked = false;
    Session session;
    session.cancel = Cancel(stop);
    Render render(scene, session);
    int pauses = 0;
    for (bool finished = false; !finished; stop = asked = false) {
        int tiles = 0;
        // Every seventh tile waits for the other thread, so the cancel is sure to come in mid-round.
        session.progress = [&](double) {
            if (++tiles != 7) return;
            asked = true;
            while (!stop) std::this_thread::yield();
        };
        std::atomic<bool> over = false;
        std::thread other([&] {
            while (!asked && !over) std::this_thread::yield();
            stop = true;
        });
        finished = render.run(session);
        over = true;
        other.join();
        pauses += finished ? 0 : 1;
    }
    CHECK(pauses >= 3);
    const Image image = std::move(render).finish(session).image();
    CHECK((image.values == whole_render(scene)));
}

TEST_CASE("a cancel stops the building, and a finish that is cancelled says so") {
    const Description scene = scene_in_memory().describe();
    std::atomic<bool> stop = true;
    Session session;
    session.cancel = Cancel(stop);
    CHECK_THROWS_AS(Render(scene, session), Interrupted);
    stop = false;
    Render render(scene, session);
    stop = true;
    CHECK_THROWS_AS(std::move(render).finish(session), Interrupted);
}

TEST_CASE("a render advances in rounds over the whole picture") {
    Scene scene = scene_in_memory();
    scene.set("image.noise", Value());
    Session session;
    std::vector<double> shares;
    session.progress = [&](double share) { shares.push_back(share); };
    Render render(scene.describe(), session);
    for (const float samples : {16.0F, 32.0F, 48.0F}) {
        REQUIRE_FALSE(render.finished());
        REQUIRE(render.advance(session));
        for (int i = 0; i < 80 * 64; ++i)
            REQUIRE(render.picture().film.pixel(i % 80, i / 80)[FilmLayout::samples] == samples);
        CHECK(mean_of(render.picture().image(), 3) == 1);
        CHECK(shares.back() == Approx(samples / 48));
    }
    CHECK(render.finished());
    CHECK(std::ranges::is_sorted(shares));
}

TEST_CASE("two renders run in one process at once, and one's cancel leaves the other alone") {
    const std::array scenes{
        scene_in_memory().describe(),
        describe("tetrahedron", {"image.size=[64,48]", "image.samples=32", "object.0.iterations=limit"})};
    std::array<std::vector<float>, 2> results;
    std::atomic<bool> stop = false;
    bool interrupted = false;
    {
        const std::jthread first([&] { results[0] = whole_render(scenes[0]); });
        const std::jthread second([&] { results[1] = whole_render(scenes[1]); });
        Session session;
        session.cancel = Cancel(stop);
        session.progress = [&](double) { stop = true; };
        interrupted = !Render(scenes[0], session).run(session);
    }
    CHECK(interrupted);
    CHECK((results[0] == whole_render(scenes[0])));
    CHECK((results[1] == whole_render(scenes[1])));
}

TEST_CASE("keys are read, set and checked as typed values") {
    Scene scene(SceneRequest{"teapot"});
    CHECK(scene.get("camera.fov").number() == 30);
    CHECK(scene.get("camera.position").is_nothing());
    CHECK(toml_text(scene.get("image.background")) == "[1, 1, 1]");
    CHECK(scene.get("materials.gold.roughness").number() == 0.28);
    scene.set("object.0.rotate.z", "pi/2 rad");
    CHECK(scene.get("Object.0.Rotate.2").number() == 90);

    CHECK(refusal([&] { scene.set("image.samples", -1); }) ==
          "image.samples must be from 1 to 16777216, but is -1");
    CHECK_HAS(refusal([&] { scene.set("object.0.raduis", 1); }), "did you mean 'radius'?");
    CHECK_HAS(refusal([&] { scene.add("curves", {{"orders", "many"}}); }), "object.1.orders");
    CHECK_HAS(refusal([&] { scene.get("camera.target"); }), "did you mean 'look_at'?");
    CHECK(scene.describe().objects.size() == 1);

    // The later of two keys that conflict wins.
    scene.set("camera.position", Value::List{5, -5, 3});
    CHECK(scene.describe().camera.position == Vec3(5, -5, 3));
    scene.set("camera.azimuth", 10);
    CHECK_FALSE(scene.describe().camera.position);
    CHECK_HAS(refusal([] { Scene().describe(); }), "the scene is empty");
}

TEST_CASE("values are interpolated item by item, and whole keys round them") {
    CHECK(toml_text(interpolate(Value::List{0, 10, "a"}, Value::List{1, 20, "b"}, 0.25)) ==
          "[0.25, 12.5, \"a\"]");
    CHECK(toml_text(interpolate("a", "b", 1)) == "\"b\"");
    Scene scene(SceneRequest{"teapot"});
    scene.set("object.0.iterations", interpolate(2, 5, 0.55));
    CHECK(scene.get("object.0.iterations").number() == 4);
    CHECK_HAS(refusal([&] { scene.set("object.0.iterations", 3.65); }), "a whole number");
}

TEST_CASE("a scene's files are read once") {
    const Workspace workspace;
    fs::copy(source_file("scenes/models/patch.bpt"), "model.bpt");
    fs::copy(source_file("tests/data/faults/dir.exr"), "sky.exr");
    write_file("scene.toml",
               "[image]\nsize = [16, 16]\n[[light]]\ntype = \"environment\"\nfile = "
               "\"sky.exr\"\n[[object]]\ntype = \"patches\"\nfile = \"model.bpt\"\niterations = 3\n");
    const Scene scene(SceneRequest{"scene.toml"});
    const std::vector<float> before = whole_render(scene.describe());
    for (const char* name : {"model.bpt", "sky.exr", "scene.toml"}) write_file(name, "spoilt");
    CHECK((whole_render(scene.with({{"image.dpi", 600}}).describe()) == before));
}

}  // namespace filigree::test
