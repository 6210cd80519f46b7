#include <csignal>
#include <thread>

#include "primitives/io/write/output_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

namespace {

const Words tiny_frames{"--size", "64x48", "--samples", "4"};

const std::string shears = R"([[object]]
type = "ifs"
[[keyframe]]
at = 0
set = { "object.0.maps" = [[0.3, 3, 0, 0.3, 0, 0], [0.3, 3, 0, 0.3, 1, 1]] }
[[keyframe]]
at = 1
set = { "object.0.maps" = [[0.3, 0, 3, 0.3, 0, 0], [0.3, 0, 3, 0.3, 1, 1]] }
)";

}  // namespace

TEST_CASE("a still of one moment is that frame of the film, which builds its geometry once") {
    const Workspace workspace;
    for (const std::string name : {"knitting", "morph", "dive"}) {
        INFO(name);
        const auto result =
            succeed(Words{"animate", name, "--frames", "5", "-o", name + "/%d.exr", "--stats", "stats.json"} +
                    tiny_frames);
        CHECK(result.errors.find("warning") == std::string::npos);
        if (name != "morph") CHECK_HAS(bytes_of("stats.json"), "\"builds\": 1,");
        succeed(Words{"render", name, "--at", "3/4", "-o", "still.exr"} + tiny_frames);
        CHECK((read_image("still.exr").values == read_image(name + "/3.exr").values));
        CHECK((read_image("still.exr").values != read_image(name + "/2.exr").values));
    }
    succeed(Words{"sheet", "dive", "--vary", "at=0,0.75", "-o", "sheet.exr"} + tiny_frames);
    const Image sheet = read_image("sheet.exr"), still = read_image("still.exr");
    for (int x = 0; x < 64; ++x) CHECK(sheet.pixel(64 + x, 24)[0] == still.pixel(x, 24)[0]);
}

TEST_CASE("a film that is killed and resumed, or sharded, has the same bits, and a video needs no frames") {
    const Workspace workspace;
    const Words film =
        Words{"animate", "morph", "--frames", "8", "--set", "object.0.iterations=5"} + tiny_frames;
    succeed(film + Words{"-o", "whole/%05d.png", "--video", "whole.gif"});
    {
        Process killed(program("filigree", film + Words{"--video", "100%.gif"}));
        for (int i = 0; i < 60000 && !fs::exists("100%.gif.frames/00001.png"); ++i)
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        killed.signal(SIGKILL);
        REQUIRE(killed.wait().status == 128 + SIGKILL);
    }
    CHECK_HAS(succeed(film + Words{"--video", "100%.gif"}).errors, "skipping");
    CHECK(bytes_of("100%.gif") == bytes_of("whole.gif"));
    CHECK(names_in(".") == Words{"100%.gif", "whole", "whole.gif"});
    for (const char* shard : {"1/2", "0/2"}) succeed(film + Words{"--video", "shared.gif", "--shard", shard});
    CHECK(bytes_of("shared.gif") == bytes_of("whole.gif"));

    const std::string script = succeed(film + Words{"--video", "farm.mp4", "--slurm", "2", "--dry-run"}).output;
    CHECK_HAS(script, "animate morph");
    CHECK_HAS(script, "farm.mp4.frames/%05d.png");
    CHECK_HAS(succeed({"render", "dive", "--at", "0.5", "--slurm", "2", "--dry-run"}).output, "--at=0.5");
    CHECK_HAS(filigree(film).errors, "there is no output");
    CHECK_HAS(succeed(Words{"animate", "hilbert", "--frames", "2", "-o", "alike/%d.png"} + tiny_frames).errors,
              "nothing moves");
}

TEST_CASE("a morph through a system with no attractor is refused before the first frame") {
    const Workspace workspace;
    write_file("shears.toml", shears);
    for (const Words& rest : {Words{}, Words{"--slurm", "2", "--dry-run"}}) {
        const auto result =
            filigree(Words{"animate", "shears.toml", "--frames", "9", "-o", "f/%d.png"} + tiny_frames + rest);
        CHECK(result.status == 2);
        CHECK_HAS(result.errors, "shears.toml:8");
        CHECK_HAS(result.errors, "diverges");
    }
    CHECK((!fs::exists("f") || names_in("f").empty()));
}

TEST_CASE("a dive of a million times changes evenly from frame to frame") {
    const Workspace workspace;
    // About its corner, a zoom by 2 gives the same picture again, and takes 3 frames.
    write_file("dive.toml", R"([camera]
position = [0.9, -1.2, 1.1]
look_at = [0, 0, 0]
[[object]]
type = "ifs"
iterations = "limit"
maps = [{scale = 0.5}, {scale = 0.5, translate = [0.5, 0]}, {scale = 0.5, translate = [0, 0.5]}]
[[keyframe]]
at = 0
set = { "camera.position" = [0.09, -0.12, 0.11] }
[[keyframe]]
at = 1
ease = "linear"
set = { "camera.position" = ["0.09 / 2^20", "-0.12 / 2^20", "0.11 / 2^20"] }
)");
    succeed({"animate", "dive.toml", "--frames", "61", "--size", "64x48", "--samples", "16", "-o", "%d.exr"});
    std::vector<Image> frames;
    for (int i = 0; i <= 60; ++i) frames.push_back(read_image(fmt::format("{}.exr", i)));
    for (int i = 4; i <= 60; ++i) {
        INFO(i);
        const double step = squared_error(frames[i], frames[i - 1]);
        CHECK(step == Approx(squared_error(frames[i - 3], frames[i - 4])).epsilon(0.02));
        CHECK(squared_error(frames[i], frames[i - 3]) < 0.02 * step);
        CHECK(mean_of(frames[i], 1) == Approx(mean_of(frames[i - 1], 1)).epsilon(0.02));
    }
}

}  // namespace filigree::test
