// Everything that one picture is traced from.
#pragma once

#include "renderer/density/density.hpp"
#include "renderer/lights/light_picker.hpp"
#include "renderer/materials/material.hpp"
#include "renderer/shade/camera.hpp"
#include "renderer/shade/nested_dielectrics.hpp"
#include "renderer/world/world.hpp"

namespace filigree {

/// How an object looks.
struct Appearance {
    std::uint32_t material;  ///< An index into RenderScene::materials.
    Paint paint;
    int id = 0;  ///< The value in the id layer: the number of the scene's object that it belongs to, plus 1.
    float emission = 0;                       ///< An emissive material's strength.
    std::optional<std::size_t> emitter = {};  ///< Its number in the EmissiveLight, if it is sampled.
    bool shadow_only = false;
    /// Whether a shadow catcher's shadow fades out before the picture's edge, as the studio floor's does.
    bool fades = false;
    /// For the studio's floor: its colours to any ray but the camera's, at a grazing angle and at a steep one.
    std::optional<std::array<Color, 2>> reflected_colors = {};
};

struct RenderScene {
    ImageSettings image;
    Camera camera;
    World world;
    std::vector<Appearance> appearances;  ///< By object.
    /// Objects that share a material are shaded together. A shadow catcher's material is never shared.
    std::vector<Material> materials;
    Lighting lighting;
    NestedDielectrics dielectrics = {};
    double ao_distance = infinity;
    /// Russian roulette never ends a path with at least this throughput. Half or twice the value was measured
    /// to be no quicker.
    float roulette_threshold = 0.3F;
    /// If it is below 1, the last object is the studio's floor, in which the others are mirrored only so
    /// brightly.
    float floor_reflections = 1;
    std::vector<Box> cells = {};  ///< Small boxes that hold the geometry.
    /// A turntable moves the camera and lights rather than the model. This rotates the normal layer back into
    /// the coordinates in which the camera stands still.
    Mat3 spin = Mat3::Identity();
    /// Whether the scene sets `image.bounces` itself, so that light lost to that limit needs no warning.
    bool limits_bounces = false;
    bool may_be_blank = false;  ///< Whether a blank picture is acceptable, and needs no warning.
    /// The scene that each inset's pixels are traced from: the whole picture, magnified and shifted so that the
    /// inset's subject falls on those pixels.
    std::vector<RenderScene> insets = {};
    std::optional<InsetPlace> as_inset = {};  ///< Set if this scene is one of another's `insets`.

    /// The objects that are counted and not traced. Each has a place in the world too, which no ray meets.
    std::vector<Density> densities = {};

    bool has_see_through = false;  ///< Whether any object has an opacity, so that rays need OpacitySamples.

    bool refracts() const { return !dielectrics.empty() && image.integrator == Integrator::path; }
};

}  // namespace filigree
