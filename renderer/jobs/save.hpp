// Saves a scene that a program has made or changed, so that the command line draws the same.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// Content that is in no file, or no longer in its own, is written beside the scene, under the scene's name and
/// a digest. So no earlier save loses its data.
void save_scene(const Scene& scene, const std::filesystem::path& path, Session& session);

}  // namespace filigree
