#include <fmt/format.h>

#include <csignal>
#include <thread>

#include "primitives/base/random.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/jobs/part_file.hpp"
#include "renderer/record/record.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

Words turntable(const std::string& folder) {
    return {"turntable", "torus",    "--size", "65x49", "--samples",
            "64",        "--frames", "10",     "-o",    folder + "/%02d.png"};
}

const Words still{"render",    "torus",
                  "--size",    "96x72",
                  "--samples", "128",
                  "--set",     "image.noise=0.03",
                  "--set",     "image.denoise=true",
                  "--set",     R"(image.layers=["albedo","normal","depth","id"])"};

void check_same_folders(const fs::path& a, const fs::path& b) {
    REQUIRE(names_in(a) == names_in(b));
    for (const std::string& name : names_in(a)) CHECK((bytes_of(a / name) == bytes_of(b / name)));
}

void wait_for(const fs::path& file) {
    for (int waited = 0; waited < 60000 && !fs::exists(file); ++waited)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    REQUIRE(fs::exists(file));
}

std::string probe(const std::string& video) {
    return run({"ffprobe", "-v", "error", "-count_frames", "-show_entries",
                "stream=nb_read_frames,width,color_space,color_primaries,color_transfer,r_frame_rate",
                "file:" + video})
        .output;
}

}  // namespace

TEST_CASE("killed, sharded and shared batches equal an undisturbed one") {
    const Workspace workspace;
    succeed(turntable("calm"));
    CHECK(names_in("calm").size() == 10);

    Random random(10);
    for (const char* frame : {"killed/00.png", "killed/03.png", "killed/06.png"}) {
        Process batch(program("filigree", turntable("killed")));
        wait_for(frame);
        std::this_thread::sleep_for(std::chrono::milliseconds(random.below(60)));
        batch.signal(SIGKILL);
        batch.wait();
    }
    CHECK_HAS(succeed(turntable("killed")).errors, "skipping");
    check_same_folders("calm", "killed");

    for (const Words& part :
         {Words{"--shard", "1/2"}, Words{"--shard", "0/2", "--range", "0:4"}, Words{"--range", "5:8"}})
        succeed(turntable("shards") + part);
    check_same_folders("calm", "shards");

    Process other(program("filigree", turntable("shared")));
    succeed(turntable("shared"));
    CHECK(other.wait().status == 0);
    check_same_folders("calm", "shared");
}

TEST_CASE("a stopped batch leaves only whole frames") {
    const Workspace workspace;
    Process batch(program("filigree", turntable("stopped") + Words{"--frames", "5000"}));
    wait_for("stopped/01.png");
    batch.signal(SIGINT);
    CHECK(batch.wait().status == 130);
    // The last frame is the one that would be unfinished.
    const std::size_t last = names_in("stopped").size() - 1;
    succeed(turntable("calm") + Words{"--frames", "5000", "--range", fmt::format("0:{}", last)});
    for (const std::string& name : names_in("stopped"))
        CHECK((bytes_of("stopped/" + name) == bytes_of("calm/" + name)));
}

TEST_CASE("frames of other settings or other model data are made again, with the reason") {
    const Workspace workspace;
    std::string model = bytes_of(source_file("scenes/models/patch.bpt"));
    write_file("m.bpt", model);
    const Words batch{"turntable", "m.bpt",    "--size", "32x24", "--samples",
                      "2",         "--frames", "3",      "--set", "object.0.iterations=3",
                      "-o",        "f/%d.exr"};
    succeed(batch);
    CHECK_HAS(succeed(batch + Words{"--samples", "3"}).errors, "image.samples was 2, and is now 3");
    write_file("m.bpt", model.replace(model.find("1.9"), 3, "2.9"));
    CHECK_HAS(succeed(batch + Words{"--samples", "3"}).errors,
              "the content of \"m.bpt\" (object.0.file) has changed");
    const std::string whole = bytes_of("f/1.exr");
    write_file("f/1.exr", whole.substr(0, whole.size() - 50));
    CHECK_HAS(succeed(batch + Words{"--samples", "3"}).errors,
              "f/1.exr is not taken as done, and is rendered again: it is damaged");
    CHECK((bytes_of("f/1.exr") == whole));
}

TEST_CASE("the model spins under fixed lights, a quarter turn in a quarter of the frames") {
    const Workspace workspace;
    const Words scene{teapot_reference,
                      "--size",
                      "96x72",
                      "--set",
                      "object.0.iterations=5",
                      "--set",
                      "object.0.radius=0.05",
                      "--set",
                      "camera.look_at=[0,0,1.4]",
                      "--set",
                      "image.layers=normal"};
    succeed(Words{"turntable", "--frames", "4", "--range", "1:1", "-o", "%d.exr"} + scene);
    succeed(Words{"render", "--set", "object.0.rotate=[0,0,90]", "-o", "turned.exr"} + scene);
    const Image frame = read_image("1.exr");
    const Image turned = read_image("turned.exr");
    check_matches(frame, turned);
    CHECK(mean_of(frame, frame.channel("normal.Y")) ==
          Approx(mean_of(turned, turned.channel("normal.Y"))).epsilon(0.01));
}

TEST_CASE("framing holds the model through the turn, and geometry is rebuilt only when it changes") {
    const Workspace workspace;
    const Words batch{"turntable", "teaspoon",   "--size", "64x48",   "--samples",
                      "2",         "--frames",   "12",     "--set",   "image.transparent=true",
                      "--stats",   "stats.json", "-o",     "f/%d.png"};
    succeed(batch + Words{"--vary", "camera.elevation=10..70"});
    CHECK_HAS(bytes_of("stats.json"), "\"builds\": 1,");
    for (const std::string& name : names_in("f")) {
        const Image frame = read_image("f/" + name);
        float on_border = 0;
        for (int i = 0; i < 64; ++i)
            on_border += frame.pixel(i, 0)[3] + frame.pixel(i, 47)[3] + frame.pixel(0, i % 48)[3] +
                         frame.pixel(63, i % 48)[3];
        CHECK(on_border == 0);
    }
    succeed(batch + Words{"--vary", "object.0.rotate.0=0..90", "--vary", "object.0.scale=1..2"});
    CHECK_HAS(bytes_of("stats.json"), "\"builds\": 1,");
    succeed(batch + Words{"--vary", "object.0.iterations=2..3", "--no-spin"});
    // Each of the two is made once to frame the series, and the second again when its frames come.
    CHECK_HAS(bytes_of("stats.json"), "\"builds\": 3,");
    CHECK((read_image("f/0.png").values == read_image("f/5.png").values));
    CHECK((read_image("f/5.png").values != read_image("f/6.png").values));
}

TEST_CASE("videos have the right frames, size, tags and colours") {
    const Workspace workspace;
    const Words batch = turntable("f") + Words{"--samples", "2", "--set", "image.background=#c03020"};
    const Process::Result without =
        run(Words{"env", "PATH=/nowhere"} + program("filigree", batch + Words{"--video", "a.mp4"}));
    CHECK(without.status == 2);
    CHECK_HAS(without.errors, "ffmpeg");
    CHECK(names_in(".").empty());

    succeed(batch + Words{"--fps", "20", "--video", "a: 100%.mp4", "--video", "a.webm", "--video", "a.gif"});
    for (const char* video : {"a: 100%.mp4", "a.webm", "a.gif"}) {
        CHECK_HAS(probe(video), "nb_read_frames=10\n");
        CHECK_HAS(probe(video), "r_frame_rate=20/1");
        const std::string rgb = run({"ffmpeg", "-v", "error", "-i", fmt::format("file:{}", video), "-frames:v",
                                     "1", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"})
                                    .output;
        REQUIRE(rgb.size() > 3);
        CHECK((Eigen::Map<const Eigen::Array<std::uint8_t, 3, 1>>(
                   reinterpret_cast<const std::uint8_t*>(rgb.data()))
                   .cast<int>() -
               Eigen::Array3i(0xc0, 0x30, 0x20))
                  .abs()
                  .maxCoeff() <= 4);
    }
    CHECK_HAS(probe("a: 100%.mp4"),
              "width=66\ncolor_space=bt709\ncolor_transfer=iec61966-2-1\ncolor_primaries=bt709");
}

TEST_CASE("an interrupted still and a merged one equal an undisturbed one") {
    const Workspace workspace;
    const auto to = [](const std::string& folder) {
        return Words{"-o", folder + "/a.png", "-o", folder + "/a.exr"};
    };
    succeed(still + to("calm"));
    for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
        const std::string folder = fmt::format("signal{}", signal);
        const fs::path checkpoint = folder + "/a.png.checkpoint.exr";
        Process render(
            program("filigree", still + to(folder) + Words{"--checkpoint-every", "0.02", "--threads", "1"}));
        wait_for(checkpoint);
        render.signal(signal);
        CHECK(render.wait().status == (signal == SIGKILL ? 137 : 130));
        CHECK_FALSE(fs::exists(folder + "/a.png"));
        const Image saved = read_image(checkpoint);
        CHECK(mean_of(saved, saved.channel("samples")) > 0);
        CHECK_HAS(succeed(still + to(folder)).errors, "resuming");
        check_same_folders("calm", folder);
    }

    for (int i = 0; i < 3; ++i)
        succeed(still + Words{"--shard", fmt::format("{}/3", i), "-o", fmt::format("{}.exr", i)});
    succeed(Words{"merge", "2.exr", "0.exr", "1.exr"} + to("merged"));
    check_same_folders("calm", "merged");

    succeed(still + Words{"--shard", "1/3", "--samples", "2", "-o", "other.exr"});
    const Process::Result faulty = filigree({"merge", "other.exr", "0.exr", "0.exr", "2.exr", "-o", "b.png"});
    CHECK(faulty.status == 2);
    for (const char* fault :
         {"other.exr is foreign", "image.samples", "shard 0/3 is repeated", "shard 1/3 is missing"})
        CHECK_HAS(faulty.errors, fault);
    CHECK_HAS(filigree({"merge", "calm/a.exr", "-o", "b.png"}).errors, "calm/a.exr: this is a foreign file");
}

TEST_CASE("a checkpoint or a shard is of use for as long as its film would be the same") {
    const Workspace workspace;
    const Words plain{"render", "torus", "--size", "96x72", "--samples", "64"};
    const Words developed{"--set", "image.dpi=600",        "--set", "image.tone=filmic",
                          "--set", "image.png_bits=16",    "--set", "image.exposure=1",
                          "--set", "image.background=navy"};
    succeed(plain + developed + Words{"-o", "calm.png"});
    Process render(
        program("filigree", plain + Words{"-o", "a.png", "--checkpoint-every", "0.02", "--threads", "1"}));
    wait_for("a.png.checkpoint.exr");
    render.signal(SIGINT);
    REQUIRE(render.wait().status == 130);
    for (const char* name : {"b.png", "c.png"})
        fs::copy("a.png.checkpoint.exr", std::string(name) + ".checkpoint.exr");
    CHECK_HAS(succeed(plain + developed + Words{"-o", "a.png"}).errors, "resuming");
    CHECK((bytes_of("a.png") == bytes_of("calm.png")));
    CHECK_HAS(succeed(plain + Words{"-o", "b.png", "--set", "image.background=off"}).errors, "starting afresh");
    CHECK_HAS(succeed(plain + Words{"-o", "c.png", "--set", "image.clamp=2"}).errors, "image.clamp was unset");

    for (int i = 0; i < 3; ++i)
        succeed(plain + (i == 0 ? Words() : developed) +
                Words{"--shard", fmt::format("{}/3", i), "-o", fmt::format("{}.exr", i)});
    CHECK_HAS(succeed({"merge", "0.exr", "1.exr", "2.exr", "-o", "merged.png"}).errors,
              "0.exr is used, but developed as most of the parts are");
    CHECK((bytes_of("merged.png") == bytes_of("calm.png")));

    // Adaptive sampling goes by the brightness as it will be seen.
    const auto record = [](const char* exposure) {
        return scene_record(describe("torus", {"image.noise=0.02", exposure}));
    };
    CHECK_HAS(film_difference(record("image.exposure=0"), record("image.exposure=1")), "image.exposure");
}

TEST_CASE("a write that fails gives status 1, and no file under its final name") {
    const Workspace workspace;
    for (const char* pattern : {"f/%d.png", "f/%d.exr"}) {
        const Process::Result result = run(
            Words{"sh", "-c", "ulimit -f 2 && exec \"$@\"", "sh"} +
            program("filigree", {"turntable", "torus", "--size", "64x48", "--samples", "2", "-o", pattern}));
        CHECK(result.status == 1);
        CHECK_HAS(result.errors, "cannot write f/0.");
        CHECK(names_in("f").empty());
    }
}

TEST_CASE("the printed Slurm script does the work, whatever the paths hold") {
    const Workspace workspace;
    // A stand-in for sbatch, which runs each task at once. tests/slurm/run uses the real one.
    write_file("bin/sbatch",
               "#!/bin/sh\nscript=$(cat)\necho \"$*\" >>options\ncase \"$*\" in *--array=0-1*) tasks='0 1' ;; "
               "*) tasks=0 ;; esac\n"
               "for i in $tasks; do SLURM_ARRAY_TASK_ID=$i sh -c \"$script\" >&2 || exit; done\necho 42\n");
    fs::permissions("bin/sbatch", fs::perms::owner_all);
    const std::string odd = "it's \"$HOME\" `id`\nEND\n*.png";
    const Words job{"render", "torus", "--size", "48x36", "--samples", "2"};
    succeed(job + Words{"-o", "direct.png"});
    write_file("submit.sh",
               succeed(job + Words{"-o", odd, "--slurm", "2", "--sbatch=--time=5", "--dry-run"}).output);
    CHECK_FALSE(fs::exists(odd));
    CHECK(run({"sh", "-c", "PATH=$PWD/bin:$PATH sh submit.sh"}).status == 0);
    CHECK((bytes_of(odd) == bytes_of("direct.png")));
    CHECK_HAS(bytes_of("options"), "--time=5 --dependency=afterok:42");
    CHECK_FALSE(fs::exists(odd + ".parts"));
}

TEST_CASE("a shard holds only its own tiles, and a picture of several bands merges to the same bits") {
    const Workspace workspace;
    const Words still{"render",    "hilbert",
                      "--size",    "16500x330",
                      "--samples", "1",
                      "--set",     "image.integrator=preview",
                      "--set",     "image.crop=[21,9,16400,300]",
                      "--set",     "image.denoise=true",
                      "--set",     "camera.zoom=3"};
    succeed(still + Words{"-o", "whole.png"});
    for (const std::string shard : {"0", "1", "2"})
        succeed(still + Words{"--shard", shard + "/3", "-o", shard + ".exr"});
    CHECK(read_image_header("0.exr").width < 16500 / 3 + 32);
    succeed({"merge", "0.exr", "1.exr", "2.exr", "-o", "merged.png"});
    CHECK((bytes_of("merged.png") == bytes_of("whole.png")));
}

}  // namespace filigree::test
