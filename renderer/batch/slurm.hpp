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
    std::vector<std::string> sbatch_options;  ///< The user's, which win over what the steps ask for.
    SlurmStep shard;                          ///< In its command, $SLURM_ARRAY_TASK_ID is the shard.
    SlurmStep finish;                         ///< Run when every shard has succeeded. Its command may be empty.
};

/// A shell script that submits the jobs as submit_to_slurm does, but for fitting them to the cluster.
std::string slurm_script(const SlurmJob& job, const Warn& warn);

/// Asks for no more processors than every node has. Returns the jobs' numbers, the array's first.
std::vector<std::string> submit_to_slurm(const SlurmJob& job, const Warn& warn);

}  // namespace filigree
