// Hands sharded work to Slurm: a job array, and a job that depends on it.
#pragma once

#include <string>
#include <vector>

namespace filigree {

struct SlurmJob {
    int shards = 1;
    std::vector<std::string> sbatch_options;
    std::string shard_command;   ///< Shell text, in which $SLURM_ARRAY_TASK_ID is the shard.
    std::string finish_command;  ///< Run when every shard has succeeded. It may be empty.
};

/// A shell script that submits the jobs just as submit_to_slurm does.
std::string slurm_script(const SlurmJob& job);

/// Returns the jobs' numbers, the array's first.
std::vector<std::string> submit_to_slurm(const SlurmJob& job);

}  // namespace filigree
