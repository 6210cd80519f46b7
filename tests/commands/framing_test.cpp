#include <fmt/format.h>

#include "primitives/base/random.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// The pixels in which an image's `id` is that of object 0.
Eigen::AlignedBox2i subject_box(const Image& image) {
    Eigen::AlignedBox2i box;
    for (int y = 0; y < image.header.height; ++y) {
        for (int x = 0; x < image.header.width; ++x) {
            if (image.pixel(x, y)[image.channel("id")] == 1) box.extend(Eigen::Vector2i(x, y));
        }
    }
    return box;
}

void check_whole(const Image& image) {
    const Eigen::AlignedBox2i box = subject_box(image);
    REQUIRE_FALSE(box.isEmpty());
    CHECK(box.min().minCoeff() > 0);
    CHECK(box.max().x() < image.header.width - 1);
    CHECK(box.max().y() < image.header.height - 1);
}

std::vector<Image> frames_of(const std::string& scene, int count, const Words& flags) {
    const Workspace workspace;
    succeed(Words{"turntable", scene, "--frames", std::to_string(count), "-o", "%d.exr", "--samples", "1",
                  "--set", "image.layers=id", "--set", "image.integrator=preview"} +
            flags);
    std::vector<Image> frames;
    frames.reserve(count);
    for (int i = 0; i < count; ++i) frames.push_back(read_image(fmt::format("{}.exr", i)));
    return frames;
}

}  // namespace

TEST_CASE("the model fits at any field of view") {
    for (const std::string& scene : {fault_scene("wide-fov-framing"), std::string("menger")}) {
        for (const int fov : {1, 60, 120, 150, 170}) {
            INFO(scene << " " << fov);
            const Image image = render(scene, {"image.size=[96,72]", "image.samples=1", "image.layers=id",
                                               fmt::format("camera.fov={}", fov)});
            check_whole(image);
            CHECK(subject_box(image).sizes().maxCoeff() > (fov <= 120 ? 40 : 8));
        }
    }
}

TEST_CASE("a sweep keeps the model in the picture and above the floor in every frame") {
    const Words sweep{"--no-spin", "--vary", "object.0.rotate.0=0..360"};
    const std::vector<Image> frames = frames_of(fault_scene("sweep-framing"), 17, sweep);
    const std::vector<Image> free =
        frames_of(fault_scene("sweep-framing"), 17, sweep + Words{"--set", "object.1.height=-99"});
    for (std::size_t i = 0; i < frames.size(); ++i) {
        check_whole(frames[i]);
        CHECK(subject_box(frames[i]).isApprox(subject_box(free[i]), 0));
    }
}

TEST_CASE("random models, places, fields of view and sweeps leave the model whole in every frame") {
    Random random(5);
    const Words models{"teapot", "tetrahedron", "torus", "letter-t", "cone", fault_scene("sweep-framing")};
    const Words sweeps{"object.0.rotate.1=0..720", "object.0.scale.2=0.3..3", "object.0.translate.0=-2..2",
                       "camera.fov=20..130",       "camera.elevation=-5..85", "camera.azimuth=0..360"};
    for (int trial = 0; trial < 18; ++trial) {
        const double y = random.uniform(-1e3, 1e3);
        Words flags{"--size", random.below(2) == 0 ? "96x56" : "56x96",
                    "--vary", sweeps[random.below(sweeps.size())],
                    "--set",  "object.0.scale=[1,1,1]",
                    "--set",  fmt::format("object.0.translate=[0,{},{}]", y, random.uniform(-9, 9)),
                    "--set",  fmt::format("camera.fov={}", random.uniform(5, 125))};
        if (random.below(2) == 0) flags.emplace_back("--no-spin");
        INFO(models[trial % models.size()] << " " << shell_command(flags));
        for (const Image& frame : frames_of(models[trial % models.size()], 9, flags)) check_whole(frame);
    }
}

TEST_CASE("an endless floor fills a downward orthographic view") {
    for (const Words& sets : {Words{}, Words{"camera={type=\"orthographic\", elevation=0.05}"}}) {
        const Image image = render(fault_scene("ortho-floor"), sets);
        int empty = 0;
        for (int k = 0; k < 64 * 64; ++k)
            empty += image.pixel(k % 64, k / 64)[image.channel("id")] == 0 ? 1 : 0;
        CHECK(empty == 0);
        CHECK_FALSE(subject_box(image).isEmpty());
    }
}

TEST_CASE("a turntable turns about the axis of the narrowest cylinder") {
    // A third of a turn takes the tetrahedron into itself.
    const std::vector<Image> frames = frames_of("tetrahedron", 3, {"--size", "400x300"});
    for (const int i : {1, 2}) {
        CHECK((subject_box(frames[i]).min() - subject_box(frames[0]).min()).cwiseAbs().maxCoeff() <= 1);
        CHECK((subject_box(frames[i]).max() - subject_box(frames[0]).max()).cwiseAbs().maxCoeff() <= 1);
    }
}

}  // namespace filigree::test
