// The studio rig, which lights a scene that has no lights of its own.
#pragma once

#include "renderer/lights/environment.hpp"
#include "renderer/studio/framing.hpp"

namespace filigree {

/// A sky, a broad key and a rim, placed by the camera. All are infinitely far away, so they suit any scale.
std::vector<LightSettings> studio_lights(const StudioSettings& studio, const View& view);

/// The surroundings of the `dark` or the `soft` look, for a camera that looks along +X. `backdrop` is the soft
/// one's colour.
EnvironmentMap studio_sky(Look look, const Color& backdrop);

/// That of the look's floor; or nothing, if it shows only its shadow.
std::optional<MaterialSettings> studio_floor_material(const Description& scene);

}  // namespace filigree
