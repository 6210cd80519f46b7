// The `render` command: one picture, made at once, across interruptions, or in shards.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct StillJob {
    Scene scene;
    Paths outputs;  ///< With a shard, one EXR, which gets the part.
    std::optional<Shard> shard = {};
    double checkpoint_seconds = 60;
};

/// Every file that a still with these outputs may write: they, and its checkpoint.
Paths files_of_still(Paths outputs);

void render_still(const StillJob& job, Session& session);

}  // namespace filigree
