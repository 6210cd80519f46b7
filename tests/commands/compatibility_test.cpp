#include "primitives/io/write/output_file.hpp"
#include "renderer/jobs/part_file.hpp"
#include "renderer/record/record.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

void copy_version_1() {
    fs::copy(source_file("tests/data/version-1"), ".");
}

}  // namespace

TEST_CASE("a version 1 scene has the same settings, and gives the same picture") {
    const Workspace workspace;
    copy_version_1();
    CHECK(record_difference(read_part_info("part-0.exr").provenance.settings,
                            scene_record(describe("scene.toml")))
              .empty());
    succeed({"render", "scene.toml", "-o", "now.exr"});
    check_matches(read_image("now.exr"), read_image("merged.exr"));
}

TEST_CASE("version 1 maps give the points of the models that they came from") {
    const Workspace workspace;
    copy_version_1();
    for (const auto& [maps, model] :
         {std::pair("patch-maps.json", "sheet.bpt"), std::pair("affine-maps.json", "gasket.ifs")}) {
        const auto numbers = [](const std::string& input) {
            succeed({"export", input, "--up", "z", "--set", "object.0.iterations=3", "-o", "points.ply"});
            const std::string bytes = bytes_of("points.ply");
            const std::string body = bytes.substr(bytes.find("end_header\n") + 11);
            Eigen::VectorXf values(body.size() / sizeof(float));
            std::memcpy(values.data(), body.data(), body.size());
            return values;
        };
        const Eigen::VectorXf wanted = numbers(model);
        const Eigen::VectorXf found = numbers(maps);
        REQUIRE(wanted.size() >= 4 * 27);
        REQUIRE(found.size() == wanted.size());
        CHECK((found - wanted).cwiseAbs().maxCoeff() < 1e-6);
    }
}

TEST_CASE("version 1 shards merge, with all their layers") {
    const Workspace workspace;
    copy_version_1();
    succeed({"merge", "part-0.exr", "part-1.exr", "-o", "now.exr"});
    const Image now = read_image("now.exr");
    const Image then = read_image("merged.exr");
    Words kept = now.header.channels;
    std::erase(kept, "id.X");
    REQUIRE(kept == then.header.channels);
    check_matches(now, then);
    for (const char* name : {"albedo.G", "normal.Z", "Z", "id"})
        CHECK(mean_of(now, now.channel(name)) == Approx(mean_of(then, then.channel(name))));
}

TEST_CASE("a version 1 checkpoint is resumed, and a version 1 frame is kept") {
    const Workspace workspace;
    copy_version_1();
    const Image saved = read_image("still.exr.checkpoint.exr");
    REQUIRE(mean_of(saved, saved.channel("samples")) > 100);
    CHECK_HAS(succeed({"render", "scene.toml", "-o", "still.exr"}).errors, "resuming from");
    check_matches(read_image("still.exr"), read_image("merged.exr"));
    CHECK_HAS(succeed({"turntable", "scene.toml", "--frames", "4", "--range", "1:1", "--samples", "4", "-o",
                       "frame-%d.png"})
                  .errors,
              "skipping 1 finished frames");
}

TEST_CASE("work of another version is used, with a warning") {
    const Workspace workspace;
    copy_version_1();
    std::string part = bytes_of("part-1.exr");
    write_file("part-1.exr", part.replace(part.find("Filigree 1.0.0"), 14, "Filigree 0.9.9"));
    CHECK_HAS(succeed({"merge", "part-0.exr", "part-1.exr", "-o", "now.exr"}).errors,
              "part-1.exr was made by Filigree 0.9.9");
}

TEST_CASE("what 1.1.0 stored has the same settings, merges, resumes, and is drawn alike") {
    const Workspace workspace;
    fs::copy(source_file("tests/data/version-2"), ".");
    CHECK(record_difference(read_part_info("part-0.exr").provenance.settings,
                            scene_record(scene_of("scene.toml", {"studio.edition=1"}).at(0.5).describe()))
              .empty());
    succeed({"merge", "part-0.exr", "part-1.exr", "part-2.exr", "-o", "now.png"});
    check_matches(read_image("now.png"), read_image("merged.png"));
    succeed({"render", "scene.toml", "--at", "0.5", "--set", "studio.edition=1", "-o", "fresh.png"});
    check_matches(read_image("fresh.png"), read_image("merged.png"));
    CHECK_HAS(succeed({"render", "scene.toml", "--at", "0.5", "--shard", "0/3", "-o", "part-0.exr"}).errors,
              "resuming from");
    CHECK_HAS(succeed({"animate", "scene.toml", "--frames", "4", "--range", "1:1", "--samples", "4", "-o",
                       "frame-%d.png"})
                  .errors,
              "skipping 1 finished frames");
}

TEST_CASE("work that 1.1.0 began is finished in its studio, and is never mixed with the latest") {
    const Workspace workspace;
    fs::copy(source_file("tests/data/version-2"), ".");
    const Words former{"--set", "studio.edition=1"};
    const Words shard{"render", "scene.toml", "--at", "0.5", "--shard", "2/3", "-o", "part-2.exr"};
    const Words merge{"merge", "part-0.exr", "part-1.exr", "part-2.exr", "-o", "now.png"};
    fs::remove("part-2.exr");
    succeed(shard);
    const Process::Result mixed = filigree(merge);
    CHECK(mixed.status == 2);
    CHECK_HAS(mixed.errors, "studio.edition=1");
    succeed(shard + former);
    succeed(merge);
    check_matches(read_image("now.png"), read_image("merged.png"));

    const auto frame_in = [](const std::string& prefix, const Words& more) {
        succeed(Words{"animate", "scene.toml", "--frames", "4", "--range", "2:2", "--samples", "4", "-o",
                      prefix + "-%d.png"} +
                more);
        return read_image(prefix + "-2.png").values;
    };
    const std::vector<float> beside_old = frame_in("frame", {});
    CHECK(beside_old == frame_in("former", former));
    CHECK(beside_old != frame_in("latest", {}));
}

}  // namespace filigree::test
