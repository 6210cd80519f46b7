#include <fmt/format.h>

#include <sstream>

#include "primitives/io/write/output_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const Words short_turn{"turntable", "torus", "--size", "64x48", "--samples", "2", "--frames", "3"};

Eigen::ArrayXi levels_in(const std::string& rgb) {
    REQUIRE(rgb.size() == 3 * 64 * 48);
    return Eigen::Map<const Eigen::Array<std::uint8_t, Eigen::Dynamic, 1>>(
               reinterpret_cast<const std::uint8_t*>(rgb.data()), std::ssize(rgb))
        .cast<int>();
}

/// The first frame, as red, green and blue.
Eigen::ArrayXi decoded_levels(const std::string& video) {
    const std::string rgb = run({"ffmpeg", "-v", "error", "-i", video, "-frames:v", "1", "-f", "rawvideo",
                                 "-pix_fmt", "rgb24", "-"})
                                .output;
    return levels_in(rgb);
}

/// Runs filigree with an ffmpeg that first runs `script`.
Process::Result with_ffmpeg_after(const std::string& script, const Words& arguments) {
    write_file("bin/ffmpeg", fmt::format("#!/bin/sh\n{}\nexec {} \"$@\"\n", script,
                                         shell_word(find_program("ffmpeg")->string())));
    fs::permissions("bin/ffmpeg", fs::perms::owner_all);
    return run(Words{"sh", "-c", "PATH=$PWD/bin:$PATH exec \"$@\"", "sh"} + program("filigree", arguments));
}

}  // namespace

TEST_CASE("a video is not made of another turntable's frames") {
    const Workspace workspace;
    succeed(short_turn + Words{"--seed", "9", "-o", "other/%d.png"});
    // The frame changes between the two videos, as it would under a second process.
    const Process::Result result =
        with_ffmpeg_after("case \"$*\" in *libx264*) cp other/2.png next && mv next f/2.png ;; esac",
                          short_turn + Words{"-o", "f/%d.png", "--video", "a.mp4", "--video", "a.webm"});
    CHECK(result.status == 1);
    CHECK_HAS(result.errors, "f/2.png has changed during this run: image.seed was 9");
    CHECK_FALSE(fs::exists("a.webm"));
}

TEST_CASE("a video from EXR frames has the tone and background of one from PNG frames") {
    const Workspace workspace;
    for (const char* look :
         {"image.background=#ffffff", "image.background=#3060c0", "image.transparent=true"}) {
        INFO(look);
        const Words batch =
            short_turn +
            Words{"--range", "0:0", "--set", "image.tone=filmic", "--set", "studio.floor=true", "--set", look};
        // What ffmpeg is given is compared, since a GIF's palette would add errors of its own.
        const auto fed = [&](const char* frames) {
            const std::string keep = R"(case "$*" in *pipe:0*) cat >fed.rgb && exec <fed.rgb ;; esac)";
            REQUIRE(with_ffmpeg_after(keep, batch + Words{"-o", frames, "--video", "a.mp4"}).status == 0);
            return levels_in(bytes_of("fed.rgb"));
        };
        const Eigen::ArrayXi difference = (fed("%d.exr") - fed("%d.png")).abs();
        CHECK(difference.maxCoeff() <= 2);
        CHECK(difference.cast<double>().mean() < 0.5);
        succeed(batch + Words{"-o", "%d.exr", "--video", "exr.gif"});
        const Eigen::ArrayXi levels = decoded_levels("exr.gif");
        const Eigen::Array3i corner = std::string_view(look).ends_with("c0") ? Eigen::Array3i(0x30, 0x60, 0xc0)
                                                                             : Eigen::Array3i(255, 255, 255);
        CHECK((levels.head<3>() == corner).all());
    }
}

TEST_CASE("a video that could not be made is refused before any frame is") {
    const Workspace workspace;
    const Words batch = short_turn + Words{"-o", "f/%d.png", "--video"};
    for (const auto& [result, cause] :
         {std::pair(filigree(batch + Words{"a.gif", "--fps", "120"}), "50 frames a second at most"),
          std::pair(filigree(batch + Words{"a.gif", "--fps", "60"}), "50 frames a second at most"),
          std::pair(filigree(batch + Words{"a.mp4", "--size", "17000x2"}), "too large"),
          std::pair(with_ffmpeg_after("printf 'Encoders:\\n V..... gif GIF\\n'; exit", batch + Words{"a.mp4"}),
                    "without the libx264 encoder")}) {
        CHECK(result.status == 2);
        CHECK_HAS(result.errors, cause);
    }
    CHECK(names_in(".") == Words{"bin"});
}

TEST_CASE("a video is the same each time, and a GIF's white is white") {
    const Workspace workspace;
    for (const std::string name : {"a", "b"}) {
        succeed(short_turn + Words{"-o", "f/%d.png", "--fps", "50", "--video", name + ".webm", "--video",
                                   name + ".mp4", "--video", name + ".gif"});
    }
    for (const std::string kind : {".webm", ".mp4", ".gif"})
        CHECK((bytes_of("a" + kind) == bytes_of("b" + kind)));
    const Eigen::ArrayXi frame = decoded_levels("f/0.png");
    const Eigen::ArrayXi gif = decoded_levels("a.gif");
    int white = 0;
    int kept = 0;
    for (Eigen::Index at = 0; at < frame.size(); at += 3) {
        if (frame.segment<3>(at).minCoeff() < 255) continue;
        ++white;
        kept += gif.segment<3>(at).minCoeff() == 255 ? 1 : 0;
    }
    CHECK(white > 500);
    CHECK(kept == white);
}

TEST_CASE("a video as a GIF takes memory that does not grow with its length", "[slow]") {
    const Workspace workspace;
    // These frames would take ffmpeg 280 MB to hold. Its peak is read as the input ends.
    write_file("peak.sh", R"sh(cat
grep VmHWM "/proc/$1/status" | tr -dc 0-9 >>peaks
echo >>peaks
)sh");
    const Process::Result result = with_ffmpeg_after(
        R"(case "$*" in *pipe:0*) rm -f feed; mkfifo feed; exec 3<&0; sh peak.sh $$ <&3 >feed & exec <feed ;; esac)",
        {"turntable", "hilbert", "--size", "640x360", "--samples", "1", "--frames", "300", "--set",
         "camera.zoom=0.05", "-o", "f/%d.png", "--video", "a.gif"});
    REQUIRE(result.status == 0);
    std::istringstream peaks(bytes_of("peaks"));
    int seen = 0;
    for (int kilobytes = 0; peaks >> kilobytes; ++seen) CHECK(kilobytes < 150'000);
    CHECK(seen > 0);
}

}  // namespace filigree::test
