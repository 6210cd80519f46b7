#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <sstream>

#include "primitives/io/write/output_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// Submits to stand-ins for Slurm's programs. tests/slurm/run uses the real ones.
struct Submitted {
    Process::Result result;
    std::string shards, finish;  ///< The options of each sbatch call.

    explicit Submitted(const Words& arguments, const std::string& nodes = "64 256000",
                       const std::string& before = ":") {
        write_file("bin/sbatch",
                   "#!/bin/sh\ncat >script\necho \"$* \" >>options\n"
                   "case \" $* \" in *' --qu'* | *' -'Q* | *' -v'Q*) ;; *) printf \"${SAYS-42}\\n\" ;; esac\n");
        write_file("bin/sinfo", fmt::format("#!/bin/sh\necho '{}'\n", nodes));
        write_file("bin/scontrol", "#!/bin/sh\necho 'MaxArraySize            = 3001'\n");
        for (const auto& entry : fs::directory_iterator("bin")) fs::permissions(entry, fs::perms::owner_all);
        write_file("options", "");
        result = run(Words{"sh", "-c", before + " && PATH=$PWD/bin:$PATH exec \"$@\"", "sh"} +
                     program("filigree", arguments));
        std::istringstream calls(bytes_of("options"));
        std::getline(calls, shards);
        std::getline(calls, finish);
    }
};

double bytes_asked(const std::string& options) {
    REQUIRE(options.find("--mem=") != std::string::npos);
    return 0x1p20 * std::stod(options.substr(options.find("--mem=") + 6));
}

const Words farmed{"render", "torus", "--slurm", "3"};

}  // namespace

TEST_CASE("Slurm is asked for what the estimate needs, unless the user says otherwise") {
    const Workspace workspace;
    const Words scene{"torus", "--size", "8000x6000"};
    const double estimate =
        nlohmann::json::parse(succeed(Words{"info", "--json"} + scene).output)["memory_bytes"];
    const Words large = Words{"render", "--slurm", "3"} + scene;
    const Submitted job(large);
    // A shard holds a third of the film, and merging two bands of 192 rows at most.
    const double film = 8000.0 * 6000 * 24, of_shard = estimate - 2 * film / 3;
    CHECK(bytes_asked(job.shards) > of_shard);
    CHECK(bytes_asked(job.shards) < 1.25 * of_shard + 250e6);
    CHECK(bytes_asked(job.finish) > estimate - film + 2 * 8000 * 192 * 24);
    CHECK(bytes_asked(job.finish) < film / 2);
    CHECK_HAS(job.shards, "--cpus-per-task=16 ");
    CHECK_HAS(job.shards, "--propagate=NONE ");
    CHECK_HAS(Submitted(farmed).shards, "--cpus-per-task=2 ");

    const Submitted small_nodes(large, "32 1\n4 1");
    CHECK_HAS(small_nodes.shards, "--cpus-per-task=4 ");
    CHECK(small_nodes.shards.find("--mem") == std::string::npos);

    const Submitted chosen(large + Words{"--sbatch=--mem-per-cpu=3G", "--sbatch=-c5"});
    CHECK_HAS(chosen.shards, "--propagate=NONE --mem-per-cpu=3G -c5 --array=0-2 ");
}

TEST_CASE("Slurm jobs are not held to the limits of the machine that submits them") {
    const Workspace workspace;
    const std::string limit = "ulimit -v 2000000";
    const Submitted yarn(
        {"render", "hilbert", "--set", "object.0.orders=[12,12]", "--slurm", "2", "--threads", "48"},
        "64 256000", limit);
    INFO(yarn.result.errors);
    CHECK(yarn.result.status == 0);
    CHECK_HAS(yarn.shards, "--cpus-per-task=48 ");
    CHECK(bytes_asked(yarn.shards) > 4.3e9);
    CHECK(bytes_asked(yarn.shards) < 8e9);
    CHECK(bytes_asked(Submitted(farmed + Words{"--size", "40000x30000"}, "64 256000", limit).shards) > 9.6e9);
}

TEST_CASE("Slurm's allotment of processors is kept to") {
    const Workspace workspace;
    run(Words{"env", "SLURM_CPUS_PER_TASK=1"} +
        program("filigree", {"render", "hilbert", "--size", "8x6", "--samples", "1", "--stats", "stats.json"}));
    CHECK(nlohmann::json::parse(bytes_of("stats.json"))["threads"] == 1);
}

TEST_CASE("Slurm's job number is found, or the option that hides it is refused before anything is queued") {
    const Workspace workspace;
    for (const char* option : {"--sbatch=--quiet", "--sbatch=--qui", "--sbatch=-Q", "--sbatch=-vQ"}) {
        INFO(option);
        const Submitted job(farmed + Words{option, "--sbatch=-JQueen"});
        CHECK(job.result.output == "42\n42\n");
        CHECK_HAS(job.finish, "-JQueen --dependency=afterok:42 ");
    }
    CHECK(succeed(farmed + Words{"--sbatch=--quiet", "--dry-run"}).output.find("--quiet") == std::string::npos);
    for (const char* option :
         {"--sbatch=--test-only", "--sbatch=--help", "--sbatch=-V", "--sbatch=--wrap=true"}) {
        const Submitted job(farmed + Words{option});
        CHECK(job.result.status == 2);
        CHECK_HAS(job.result.errors, "would not queue the shards");
        CHECK(job.shards.empty());
    }
    for (const std::string says : {"3 hours are left\\n7;west", "Submitted batch job 7 on cluster west"})
        CHECK_HAS(Submitted(farmed, "64 256000", "export SAYS='" + says + "'").finish, "=afterok:7 ");
    CHECK_HAS(Submitted(farmed, "64 256000", "export SAYS=").result.errors, "may have queued the job");
}

TEST_CASE("Slurm's array can be throttled, and its limit is named") {
    const Workspace workspace;
    for (const Words& option : {Words{"--sbatch=--array=0-2%1"}, Words{"--sbatch=--array=%1"},
                                Words{"--sbatch=-a", "--sbatch=0-2%1"}}) {
        const Submitted job(farmed + option);
        CHECK_HAS(job.shards, "M --array=0-2%1 ");
        CHECK_HAS(job.finish, "M --dependency=afterok:42 ");
    }
    for (const auto& [words, cause] :
         {std::pair(Words{"--sbatch=--array=0-20"}, "--sbatch=--array=%4"),
          std::pair(Words{"--slurm", "4000"}, "this cluster's MaxArraySize, 3001")}) {
        const Submitted job(farmed + words);
        CHECK(job.result.status == 2);
        CHECK_HAS(job.result.errors, cause);
        CHECK(job.shards.empty());
    }
    CHECK_HAS(Submitted(farmed + Words{"--slurm", "2000"}).shards, "--array=0-1999 ");
    CHECK_HAS(succeed(farmed + Words{"--slurm", "2000", "--dry-run"}).errors, "default MaxArraySize, 1001");
}

}  // namespace filigree::test
