// The `info` and `scenes` commands: what a scene holds and will cost, without rendering it.
#pragma once

#include "renderer/platform/session.hpp"
#include "renderer/scene/request.hpp"

namespace filigree {

/// For a person, or as JSON. For an .ifs file of several entries with none chosen, it lists them.
std::string describe_scene(const SceneRequest& request, bool as_json, Session& session);

/// A line for each bundled scene.
std::string list_bundled_scenes();

}  // namespace filigree
