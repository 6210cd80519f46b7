// All the frames of a film, and all the parts of a still, have one look.
#include "primitives/io/write/output_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// The first column from the right that is not white: where a legend's label ends.
int last_inked_column(const Image& image) {
    for (int x = image.header.width - 1; x > 0; --x) {
        for (int y = 0; y < image.header.height; ++y) {
            if (image.pixel(x, y)[0] < 0.5F) return x;
        }
    }
    return 0;
}

}  // namespace

TEST_CASE("the frames of a film have one size and layout, whichever process renders them") {
    const Workspace workspace;
    const Words film{"animate", fault_scene("film-legend"), "--frames", "4", "--size", "240x180", "--samples",
                     "1"};
    for (const char* range : {"0:0", "1:3"}) succeed(film + Words{"--range", range, "-o", "%d.png"});
    const Image first = read_image("0.png");
    CHECK(first.header.width > 260);
    for (const char* name : {"1.png", "2.png", "3.png"}) {
        const Image frame = read_image(name);
        CHECK(frame.header.width == first.header.width);
        CHECK(last_inked_column(frame) == last_inked_column(first));
    }
    // Here it is the swatches that grow, and with the geometry.
    succeed({"animate", "hilbert", "--vary", "object.0.orders.1=1..5", "--set", "object.0.color_by=order",
             "--set", "legend.position=bottom", "--frames", "3", "--size", "60x60", "--samples", "1", "-o",
             "curve-%d.png"});
    CHECK(read_image_header("curve-0.png").height == read_image_header("curve-2.png").height);
}

TEST_CASE("parts are not merged if a legend gave some of them other colours") {
    const Workspace workspace;
    const Words still{"render", fault_scene("two-objects-one-bar"), "--size", "96x64", "--samples", "1",
                      "--set",  "object.1.palette=viridis"};
    succeed(still + Words{"--shard", "0/2", "-o", "0.exr"});
    succeed(still + Words{"--shard", "1/2", "-o", "1.exr", "--set", "legend=false"});
    const Process::Result refused = filigree({"merge", "0.exr", "1.exr", "-o", "a.png"});
    CHECK(refused.status == 2);
    CHECK_HAS(refused.errors, "another look");

    const Words two_bars = still + Words{"--set", "object.1.palette=magma"};
    for (const std::string shard : {"0", "1"})
        succeed(two_bars + Words{"--shard", shard + "/2", "-o", shard + ".exr"});
    succeed({"merge", "0.exr", "1.exr", "-o", "merged.png"});
    succeed(two_bars + Words{"-o", "whole.png"});
    CHECK(read_image("merged.png").values == read_image("whole.png").values);
}

}  // namespace filigree::test
