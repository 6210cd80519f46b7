// Every key of the scene format, declared once. Reading, range checks, --set and the record in each image all
// follow from these lists. The defaults are the initial values in description.hpp.
#pragma once

#include "renderer/keys/key.hpp"

namespace filigree {

inline constexpr int scene_format_version = 1;

const std::vector<std::string>& object_type_names();
const std::vector<std::string>& light_type_names();

std::vector<Key> keys_of(ImageSettings& image);
std::vector<Key> keys_of(CameraSettings& camera);
std::vector<Key> keys_of(StudioSettings& studio);

/// These three depend on the `type` that is already set, and begin with it.
std::vector<Key> keys_of(LightSettings& light);
std::vector<Key> keys_of(MaterialSettings& material);
std::vector<Key> keys_of(ObjectSettings& object);

/// Those of an object's keys that change its geometry, rather than only its looks.
std::vector<Key> geometry_keys_of(ObjectSettings& object);

}  // namespace filigree
