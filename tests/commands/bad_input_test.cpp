#include <sched.h>
#include <nlohmann/json.hpp>

#include "primitives/io/write/output_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// The time limit only turns a hang into a failure.
Process::Result run_in_4_gb(const Words& arguments) {
    return run(Words{"sh", "-c", "ulimit -v 4000000 && exec timeout 100 \"$@\"", "sh"} +
               program("filigree", arguments));
}

void check_refused(const Words& arguments, const std::string& cause) {
    write_file("out.png", "earlier");
    const Words before = names_in(".");
    const Process::Result result = run_in_4_gb(Words{"render"} + arguments + Words{"-o", "out.png"});
    INFO(shell_command(arguments));
    CHECK(result.status == 2);
    CHECK_HAS(result.errors, cause);
    CHECK(result.errors.size() < 2000);
    CHECK(bytes_of("out.png") == "earlier");
    CHECK(names_in(".") == before);
}

Words with_sets(const std::string& scene, const Words& sets) {
    Words words{scene};
    for (const std::string& assignment : sets) words = words + Words{"--set", assignment};
    return words;
}

std::string repeated(const std::string& text, std::size_t times) {
    std::string all;
    all.reserve(text.size() * times);
    for (std::size_t i = 0; i < times; ++i) all += text;
    return all;
}

}  // namespace

TEST_CASE("degenerate scenes are refused with their cause") {
    const Workspace workspace;
    for (const auto& [sets, cause] : std::vector<std::pair<Words, std::string>>{
             {{"object.0.radius=nan"}, "NaN"},
             {{"camera.position=[1,inf,1]"}, "finite"},
             {{"object.0.scale=0"}, "scale is zero"},
             {{"object.0.scale=1e-90"}, "all but zero"},
             {{"object.0.translate=[1e25,0,0]"}, "change its scale or translate"},
             {{"camera.position=[1,2,3]", "camera.look_at=[1,2,3]"}, "the same as its target"},
             {{"camera.up=[0,0,0]"}, "points nowhere"},
             {{"camera.fov=1e-307"}, "camera.fov"},
             {{"camera.aperture=1e30", "camera.focus=1e-300"}, "the camera's"},
             {{"camera.position=[0,0,1e-300]", "camera.look_at=[0,0,0]"}, "the camera"},
             {{"image.size=[0,10]"}, "image.size"},
             {{"object=[]"}, "the scene is empty"}}) {
        check_refused(with_sets("hilbert", sets), cause);
    }
}

TEST_CASE("what passes a limit is refused with the estimate and a remedy") {
    const Workspace workspace;
    for (const auto& [words, cause] : std::vector<std::pair<Words, std::string>>{
             {with_sets("teapot", {"image.size=[20000,20000]"}), "would need about 9.6 GB of memory, but only"},
             {with_sets("teapot", {"object.0.iterations=11", "object.0.storage=stored"}), "lower 'iterations'"},
             {with_sets("teapot", {"object.0.iterations=10", "object.0.material=glass"}), "GB of memory"},
             {with_sets("teapot", {"object.0.iterations=37"}), "at most 36 iterations"},
             {with_sets("teapot", {"object.0.iterations=14", "object.0.start=triangle"}),
              "the limit is 1,000,000,000"},
             {with_sets("fern", {"object.0.points=900000000"}), "lower 'points'"},
             {with_sets("cube", {"object.0.orders=[1,12]"}), "lower the last of 'orders'"},
             {with_sets("hilbert", {"object.0.orders=[1,13]"}), "from 1 to 12"},
             {with_sets("hilbert", {"object.0.orders=[1,9]", "object.0.radius=0.5"}), "lower 'radius'"},
             {with_sets("torus", {"object.0.radius=1e-15"}), "raise 'radius'"},
             {with_sets("ring", {"object.0.refine=10"}), "lower 'refine'"},
             {with_sets("teapot", {"image.samples=1e9"}), "from 1 to 16777216"}}) {
        check_refused(words, cause);
    }
}

TEST_CASE("empty, damaged, huge and hostile files are refused with their cause") {
    const Workspace workspace;
    const std::string maps = R"({"format": "filigree-maps", "version": 1, "type": "ifs", "maps": )";
    for (const auto& [name, text, cause] : std::vector<std::tuple<std::string, std::string, std::string>>{
             {"m.obj", "", "m.obj: the data is empty"},
             {"m.bpt", "", "m.bpt:1: the model is empty"},
             {"m.ifs", "", "m.ifs:1: the model is empty"},
             {"m.json", "", "m.json:1: this is not valid JSON"},
             {"m.toml", "", "the scene is empty"},
             {"m.obj", "v 0 0 0\nv 1 nan 0\nv 0 1 0\nf 1 2 3\n", "m.obj:2: 'nan' is not a finite number"},
             {"m.obj", "v 1 1 1\nv 1 1 1\nv 1 1 1\nf 1 2 3\n", "the model has no size"},
             {"m.obj", "v 0 0 0\nf 1 2 999999999\n", "m.obj:2: there is no vertex"},
             {"m.bpt", "99999999\n3 3\n", "the file ends in patch 1"},
             {"m.bpt", "1\n9999 9999\n", "m.bpt:2: expected a degree from 1 to 30"},
             {"m.bpt", repeated("0 ", 60'000'000), "of memory"},
             {"m.obj", bytes_of(source_file("tests/data/version-1/frame-1.png")), "m.obj:"},
             {"m.ifs", repeated("a{1}\n", 200'000), "more than 10,000 entries"},
             {"m.json", maps + repeated("[", 1'000'000), "nested more than 16 deep"},
             {"m.json", maps + "[" + repeated("0,", 1'000'000) + "0]}", "more than 4096 maps"},
             {"m.toml", "a = " + repeated("[", 1'000'000), "nested more than 32 deep"},
             {"m.toml", repeated("a.", 1'000'000) + "a = 1\n", "nested more than 32 deep"},
             {"m.toml", repeated("[[object]]\ntype = \"floor\"\n", 100'000), "at most 10000 [[object]] tables"},
             {"m.toml", repeated("#", 17'000'000), "the limit is 16.8 MB"}}) {
        write_file(name, text);
        INFO(text.substr(0, 60));
        check_refused({name}, cause);
    }
    fs::resize_file("m.obj", std::uintmax_t{5} << 30U);
    check_refused({"m.obj"}, "the limit is");
    fs::create_directory("folder.obj");
    check_refused({"folder.obj"}, "it is a folder");
    REQUIRE(run({"mkfifo", "pipe.bpt"}).status == 0);
    check_refused({"pipe.bpt"}, "not a regular file");
    write_file("sky.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 30000 +X 30000\n");
    check_refused(with_sets("hilbert", {R"(light.0={type="environment", file="sky.hdr"})"}), "sky.hdr");
}

TEST_CASE("no output may replace an input") {
    const Workspace workspace;
    fs::copy(source_file("tests/data/version-1"), ".");
    for (const Words& command : {Words{"render", "scene.toml", "-o", "sky.exr"},
                                 Words{"render", "scene.toml", "--stats", "./scene.toml"},
                                 Words{"render", "scene.toml", "--stats", "patch-maps.json"},
                                 Words{"sheet", "scene.toml", "--vary", "image.seed=1,2", "-o", "sky.exr"},
                                 Words{"export", "sheet.bpt", "-o", "sheet.bpt"},
                                 Words{"merge", "part-0.exr", "part-1.exr", "-o", "part-1.exr"}}) {
        const Process::Result result = filigree(command);
        CHECK(result.status == 2);
        CHECK_HAS(result.errors, "is an input, and would be lost");
        CHECK((bytes_of(command.back()) == bytes_of(source_file("tests/data/version-1") / command.back())));
    }
}

TEST_CASE("the threads keep to the affinity mask, and many of them fit in 4 GB") {
    const Workspace workspace;
    const Words glance{"render", "torus", "--size", "64x48", "--samples", "1", "--stats", "stats.json"};
    REQUIRE(run(Words{"taskset", "--cpu-list", std::to_string(sched_getcpu())} + program("filigree", glance))
                .status == 0);
    CHECK(nlohmann::json::parse(bytes_of("stats.json"))["threads"] == 1);
    CHECK(run_in_4_gb(glance + Words{"--threads", "12"}).status == 0);
    check_refused({"torus", "--threads", "1024"}, "lower --threads");
}

TEST_CASE("a picture that shows nothing comes with a warning") {
    const Workspace workspace;
    for (const auto& [sets, warning] : std::vector<std::pair<Words, std::string>>{
             {{"studio.strength=0"}, "the picture is black"},
             {{"image.exposure=-40"}, "the picture is black"},
             {{R"(light.0={type="sun", direction=[0,0,-1]})", "object.1.type=floor"}, "the picture is black"},
             {{R"(camera={position=[0,0,9], look_at=[0,1,19]})"}, "the picture is empty"}}) {
        CHECK_HAS(succeed(Words{"render", "--size", "16x12", "--samples", "2", "--quiet"} +
                          with_sets("hilbert", sets))
                      .errors,
                  warning);
    }
}

}  // namespace filigree::test
