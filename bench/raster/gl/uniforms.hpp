// Prepares the shaders' inputs: the scene's constants, its palette and each layer's uniforms.
#pragma once

#include "bench/raster/gl/scenery.hpp"

namespace filigree::bench {

/// Returns the factor that maps view-space z to reversed depth. In perspective it is the near plane's z. In an
/// orthographic view it is 1 over the far plane's z, with that plane far enough away to include a floor.
double depth_scale(const Scenery& scenery);

/// The macros and constants that all the scene's shaders share.
std::string scene_macros(const Scenery& scenery);

/// How one layer finds its colours.
struct LayerColors {
    Float4 color{};          ///< The layer's only colour, or its first.
    std::size_t first = 0;   ///< The index of its first colour in the palette.
    std::size_t object = 0;  ///< The object's number, counted from 1.
    bool glows = false;      ///< Whether it is emissive, in which case its colours are radiances.
    /// For a gradient, the coefficients that turn a view-space point p into an index among the layer's colours:
    /// dot(xyz, p) + w.
    std::optional<Float4> ramp = {};

    std::string macros() const;
};

/// Adds an object's colours to `palette`: a gradient's, or else one for each of its `labels`.
LayerColors add_colors(const Scenery& scenery, std::size_t object, std::uint32_t labels,
                       std::vector<Float4>& palette);

/// Returns the contents of the shaders' `Layer` uniform block.
std::vector<Float4> layer_uniforms(const Scenery& scenery, const LocalSpace& space, double depth_scale,
                                   const LayerColors& coloring, const Float4& plane);

}  // namespace filigree::bench
