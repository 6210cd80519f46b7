// Spells a `render` or `turntable` command again as the shards and the finishing step of a Slurm job.
#pragma once

#include "renderer/cli/options.hpp"
#include "renderer/jobs/slurm.hpp"

namespace filigree {

SlurmJob farm_job(const Options& options);

}  // namespace filigree
