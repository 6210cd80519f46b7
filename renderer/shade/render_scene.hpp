// Everything that one picture is traced from.
#pragma once

#include "renderer/lights/light_picker.hpp"
#include "renderer/materials/material.hpp"
#include "renderer/shade/camera.hpp"
#include "renderer/shade/nested_dielectrics.hpp"
#include "renderer/world/world.hpp"

namespace filigree {

/// How an object looks.
struct Appearance {
    std::uint32_t material;  ///< Among the RenderScene's.
    Paint paint;
    int id = 0;          ///< In that layer: the number of the scene's object that it belongs to, plus 1.
    float emission = 0;  ///< An emissive material's strength.
    std::optional<std::size_t> emitter = {};  ///< Its number in the EmissiveLight, if it is sampled.
    bool shadow_only = false;
    bool fades =
        false;  ///< Whether that shadow fades out before the picture's edge, as the studio floor's does.
};

struct RenderScene {
    ImageSettings image;
    Camera camera;
    World world;
    std::vector<Appearance> appearances;  ///< By object.
    /// Objects that share one are shaded together. A shadow-only floor shares with none.
    std::vector<Material> materials;
    Lighting lighting;
    NestedDielectrics dielectrics = {};
    double ao_distance = infinity;
    /// Russian roulette spares a path with this much throughput. Measured: half or twice as much is no quicker.
    float always_kept = 0.3F;
    std::vector<Box> cells = {};  ///< Small boxes that hold the geometry.
    /// A turntable moves the camera and lights rather than the model. This turns normals back to where the
    /// camera stands still.
    Mat3 spin = Mat3::Identity();
    bool limits_bounces =
        false;                  ///< Whether the scene sets the limit, and so means to lose the light beyond it.
    bool may_be_blank = false;  ///< Whether that would be no mistake.
    /// For each inset, what its pixels are traced from: the whole picture, magnified and moved so
    /// that the right part of it falls on them.
    std::vector<RenderScene> insets = {};
    std::optional<InsetPlace> as_inset = {};  ///< If this is one of them.

    bool refracts() const { return !dielectrics.empty() && image.integrator == Integrator::path; }
};

}  // namespace filigree
