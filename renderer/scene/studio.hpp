// The studio rig, which lights a scene that has no lights of its own.
#pragma once

#include "renderer/scene/framing.hpp"

namespace filigree {

/// A sky, a broad key and a rim, placed by the camera. All are infinitely far away, so they suit any scale.
std::vector<LightSettings> studio_lights(const StudioSettings& studio, const View& view);

}  // namespace filigree
