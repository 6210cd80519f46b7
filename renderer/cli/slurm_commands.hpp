// Spells a `render`, `turntable` or `animate` command again as the shards and the finishing step of a Slurm
// job.
#pragma once

#include "renderer/batch/slurm.hpp"
#include "renderer/cli/options.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// `scenes` are the still, or a sample of the frames. Their estimates decide what each step asks for.
/// `patterns` name a film's frames.
SlurmJob farm_job(const Options& options, const std::vector<Description>& scenes,
                  const std::vector<std::string>& patterns, const Warn& warn);

}  // namespace filigree
