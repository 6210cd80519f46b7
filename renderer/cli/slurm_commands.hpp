// Turns a `render`, `turntable` or `animate` command into the shell commands of a Slurm job: one for the
// shards, and one for the finishing step.
#pragma once

#include "renderer/batch/slurm.hpp"
#include "renderer/cli/options.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// `scenes` holds the still's scene, or those of a sample of the frames; their estimated costs decide the
/// processors and memory that each step requests. `patterns` are the file name patterns of an animation's
/// frames.
SlurmJob make_slurm_job(const Options& options, const std::vector<Description>& scenes,
                        const std::vector<std::string>& patterns, const Warn& warn);

}  // namespace filigree
