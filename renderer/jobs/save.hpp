// Saves a scene that a program has made or changed as a TOML file, from which the command line renders the same
// picture.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// Input data that exists only in memory, or whose file has changed since it was read, is written beside the
/// scene file. Its name is the scene's plus a digest of the content, so it never overwrites the data of an
/// earlier save.
void save_scene(const Scene& scene, const std::filesystem::path& path, Session& session);

}  // namespace filigree
