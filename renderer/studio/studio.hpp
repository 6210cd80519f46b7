// The studio rig, which lights a scene that has no lights of its own.
#pragma once

#include "renderer/lights/environment.hpp"
#include "renderer/studio/framing.hpp"

namespace filigree {

/// A sky, a broad key light and a rim light, in that order, placed relative to the camera. All are infinitely
/// far away, so they suit any scale.
std::vector<LightSettings> studio_lights(const StudioSettings& studio, const View& view);

/// The environment map of the `dark` or the `soft` look, for a camera that looks along +X. `backdrop` is the
/// background colour of the `soft` look.
EnvironmentMap studio_sky(Look look, const Color& backdrop, int edition);

/// As a photographer does with cards and filters, the studio makes its floor look different to the model than
/// to the camera. Metal would otherwise mirror the very tone that surrounds it, and lose its outline.
struct StudioFloor {
    MaterialSettings material = {};
    bool shadow_only = false;
    /// The colours that it has for the model, if those are others: towards the horizon, and straight below.
    std::optional<std::array<Color, 2>> reflected_colors = {};
    float reflections = 1;  ///< The factor on the model's mirror image in it.
};

StudioFloor studio_floor(const Description& scene);

}  // namespace filigree
