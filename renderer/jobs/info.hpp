// The `info` and `scenes` commands: report what a scene holds and will cost, without rendering it.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// Returns the report that `info` prints, as readable text or as JSON. With `analyses`, it has what --measure
/// adds.
std::string describe_scene(const Scene& source, bool as_json, Session& session, bool analyses = false);

/// If the input is an .ifs or .l file with several entries and none is chosen, returns a list of the entries.
/// Otherwise returns nullopt.
std::optional<std::string> describe_entries(const SceneRequest& request, bool as_json);

/// A line for each bundled scene, and for each system of the catalogue.
std::string list_bundled_scenes();

}  // namespace filigree
