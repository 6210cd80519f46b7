// The studio rig, which lights a scene that has no lights of its own.
#pragma once

#include "renderer/lights/environment.hpp"
#include "renderer/studio/framing.hpp"

namespace filigree {

/// A sky, a broad key light and a rim light, placed relative to the camera. All are infinitely far away, so
/// they suit any scale.
std::vector<LightSettings> studio_lights(const StudioSettings& studio, const View& view);

/// The environment map of the `dark` or the `soft` look, for a camera that looks along +X. `backdrop` is the
/// background colour of the `soft` look.
EnvironmentMap studio_sky(Look look, const Color& backdrop);

/// The material of the studio's floor in the scene's look; or nothing, if the floor shows only shadows.
std::optional<MaterialSettings> studio_floor_material(const Description& scene);

}  // namespace filigree
