// Makes a scene of a model file that is given on its own.
#pragma once

#include <filesystem>

#include "renderer/scene/request.hpp"

namespace filigree {

/// Anything but a scene file, which is known by its extension or by an [[object]] in it.
bool is_model_file(const std::filesystem::path& path);

struct BareScene {
    std::string text;
    std::vector<Override> overrides;  ///< The model's path, and then the user's own.
};

/// The model becomes object 0, stood upright over the studio's floor.
BareScene bare_scene(const std::filesystem::path& path, const SceneRequest& request);

}  // namespace filigree
