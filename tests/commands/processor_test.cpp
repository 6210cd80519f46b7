#include "primitives/simd/instruction_set.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

TEST_CASE("the environment chooses the instruction set, and the statistics name it") {
    const Workspace workspace;
    const Words still = program("filigree", {"render", "torus", "--size", "16x12", "--samples", "1", "-o",
                                             "a.png", "--stats", "a.json"});
    REQUIRE(run(Words{"env", "FILIGREE_SIMD=plain"} + still).status == 0);
    CHECK_HAS(bytes_of("a.json"), "\"plain\"");
    REQUIRE(run(Words{"env", "-u", "FILIGREE_SIMD", "FILIGREE_NO_AVX2=1"} + still).status == 0);
    CHECK(bytes_of("a.json").find("avx") == std::string::npos);
    fs::remove("a.png");
    const Process::Result refused = run(Words{"env", "FILIGREE_SIMD=mmx"} + still);
    CHECK(refused.status == 2);
    CHECK_HAS(refused.errors, "FILIGREE_SIMD is 'mmx', but the instruction sets that can run here are plain");
    CHECK_FALSE(fs::exists("a.png"));
}

TEST_CASE("shards from older processors merge without a seam") {
    if (!can_run(InstructionSet::avx2) || run({"sh", "-c", "command -v qemu-x86_64"}).status != 0) {
        std::cout << "SKIPPED: it needs AVX2, and qemu-x86_64 to stand for the older processors\n";
        return;
    }
    const Workspace workspace;
    // Embree and the C library choose other code on these processors too, and Embree gives the hits on yarn.
    const Words still{"render",    torus_reference,
                      "--size",    "96x48",
                      "--samples", "16",
                      "--set",     "object.0.orders=[1,3]",
                      "--set",     "object.0.radius=0.05",
                      "--set",     "image.exr_type=float"};
    succeed(still + Words{"-o", "whole.exr"});
    succeed(still + Words{"--seed", "1", "-o", "other.exr"});
    succeed(still + Words{"--shard", "0/3", "-o", "0.exr"});
    for (const auto& [shard, processor, set] :
         {std::array<std::string, 3>{"1", "Nehalem", "sse4"}, {"2", "qemu64", "plain"}}) {
        const Words part =
            still + Words{"--shard", shard + "/3", "-o", shard + ".exr", "--stats", "stats.json"};
        REQUIRE(run(Words{"env", "-u", "FILIGREE_SIMD", "qemu-x86_64", "-cpu", processor} +
                    program("filigree", part))
                    .status == 0);
        CHECK_HAS(bytes_of("stats.json"), set);
    }
    succeed({"merge", "0.exr", "1.exr", "2.exr", "-o", "merged.exr"});
    const Image whole = read_image("whole.exr"), merged = read_image("merged.exr");
    check_matches(merged, whole);
    CHECK(squared_error(merged, whole) < 0.01 * squared_error(read_image("other.exr"), whole));
}

}  // namespace filigree::test
