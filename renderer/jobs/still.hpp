// The `render` command: renders one picture in a single run, resumed from a checkpoint, or in shards.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct StillJob {
    Scene scene;
    Paths outputs;  ///< With a shard, this must be a single EXR path, to which the part file is written.
    std::optional<Shard> shard = {};
    double checkpoint_seconds = 60;
};

/// Returns every file that a still may write: `outputs`, followed by its checkpoint.
Paths files_of_still(Paths outputs);

void render_still(const StillJob& job, Session& session);

}  // namespace filigree
