// The `info` and `scenes` commands: what a scene holds and will cost, without rendering it.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// For a person, or as JSON.
std::string describe_scene(const Scene& source, bool as_json, Session& session);

/// For an .ifs or .l file of several entries with none chosen, their list; otherwise nothing.
std::optional<std::string> describe_entries(const SceneRequest& request, bool as_json);

/// A line for each bundled scene.
std::string list_bundled_scenes();

}  // namespace filigree
