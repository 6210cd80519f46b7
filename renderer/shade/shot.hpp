// Everything that one picture is traced from.
#pragma once

#include "renderer/shade/camera.hpp"
#include "renderer/shade/light_picker.hpp"
#include "renderer/shade/material.hpp"
#include "renderer/shade/media.hpp"
#include "renderer/trace/world.hpp"

namespace filigree {

/// How an object looks.
struct Appearance {
    Material material;
    Paint paint;
    float glow = 0;                         ///< An emissive material's strength.
    std::optional<std::size_t> light = {};  ///< Its GlowLight, if it has one.
    bool shadow_only = false;
    bool fades =
        false;  ///< Whether that shadow fades out before the picture's edge, as the studio floor's does.
};

struct Shot {
    ImageSettings image;
    Camera camera;
    World world;
    std::vector<Appearance> appearances;  ///< By object.
    Lighting lighting;
    Media media = {};
    double ao_distance = infinity;
    std::vector<Box> cells = {};  ///< Small boxes that hold the geometry.
    /// A turntable moves the camera and lights rather than the model. This turns normals back to where the
    /// camera stands still.
    Mat3 spin = Mat3::Identity();
    /// Told what went wrong in the tracing, when that is done.
    Warn warn = [](const std::string&) {};

    bool refracts() const { return !media.empty() && image.integrator == Integrator::path; }
};

}  // namespace filigree
