// The studio rig, which lights a scene that has no lights of its own.
#pragma once

#include "renderer/scene/framing.hpp"
#include "renderer/shade/environment.hpp"

namespace filigree {

/// A sky, a broad key and a rim, placed by the camera. All are infinitely far away, so they suit any scale.
std::vector<LightSettings> studio_lights(const StudioSettings& studio, const View& view);

/// Of the `soft` look.
inline const Color usual_backdrop(0.34F, 0.2F, 0.22F);

/// The surroundings of the `dark` or the `soft` look, for a camera that looks along +X. `backdrop` is the soft
/// one's colour.
EnvironmentMap studio_sky(Look look, const Color& backdrop);

/// That of the look's floor; or nothing, if it shows only its shadow.
std::optional<MaterialSettings> studio_floor_material(const Description& scene);

}  // namespace filigree
