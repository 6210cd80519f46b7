// The keys of a scene's tables, each declared once; an object's are in objects/. Reading, range checks, --set
// and the record in each image all follow from these lists. The defaults are the fields' initial values.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

inline constexpr int scene_format_version = 1;

const std::vector<std::string>& light_type_names();

std::vector<Key> keys_of(ImageSettings& image);
std::vector<Key> keys_of(CameraSettings& camera);
std::vector<Key> keys_of(StudioSettings& studio);

// figure_keys.cpp has these, of what is drawn on or beside the picture.
std::vector<Key> keys_of(TextSettings& style);
std::vector<Key> keys_of(LegendSettings& legend);
std::vector<Key> keys_of(InsetSettings& inset);
std::vector<Key> keys_of(AxesSettings& axes);
std::vector<Key> keys_of(LabelSettings& label);
std::vector<Key> keys_of(ScaleBarSettings& bar);

/// The keys of a light, and those of a material below, start with `type`. The rest depend on the type that is
/// already set.
std::vector<Key> keys_of(SceneLight& light);
std::vector<Key> keys_of(Cut& cut);
std::vector<Key> keys_of(MaterialSettings& material);

/// Every key of every table, as a tree like a scene file's.
Value values_of(Description scene, Listing listing = Listing::record);

}  // namespace filigree
