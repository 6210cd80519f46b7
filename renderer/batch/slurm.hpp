// Hands sharded work to Slurm: a job array, and a job that depends on it.
#pragma once

#include <string>
#include <vector>

#include "primitives/base/error.hpp"

namespace filigree {

struct SlurmStep {
    std::string command;  ///< Shell text.
    int processors = 1;
    double memory_bytes = 0;
};

struct SlurmJob {
    int shards = 1;
    /// The user's options, which take precedence over the resources that the steps request.
    std::vector<std::string> sbatch_options;
    SlurmStep shard;   ///< In its command, $SLURM_ARRAY_TASK_ID is the shard.
    SlurmStep finish;  ///< Run when every shard has succeeded. Its command may be empty.
};

/// Returns a shell script that submits the jobs as submit_to_slurm() does, except that the requests are not
/// adjusted to the cluster's limits.
std::string slurm_script(const SlurmJob& job, const Warn& warn);

/// Submits the jobs, requesting no more processors than the smallest node has. Returns the job IDs, with the
/// array's first.
std::vector<std::string> submit_to_slurm(const SlurmJob& job, const Warn& warn);

}  // namespace filigree
