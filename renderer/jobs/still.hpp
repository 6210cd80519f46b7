// The `render` and `merge` commands: one picture, made at once, across interruptions, or in shards.
#pragma once

#include "renderer/film/film.hpp"
#include "renderer/jobs/session.hpp"
#include "renderer/scene/request.hpp"

namespace filigree {

using Paths = std::vector<std::filesystem::path>;

struct StillJob {
    SceneRequest scene;
    Paths outputs;  ///< With a shard, one EXR, which gets the part.
    std::optional<Shard> shard = {};
    double checkpoint_seconds = 60;
};

/// Refuses outputs that could not be written, before any work is done.
void check_pictures(const Paths& outputs);

void render_still(const StillJob& job, Session& session);

void merge_parts(const Paths& parts, const Paths& outputs, Session& session);

}  // namespace filigree
