// What the shaders are told of the scene: its constants, its palette and each layer's uniforms.
#pragma once

#include "bench/raster/gl/scenery.hpp"

namespace filigree::bench {

/// The near plane's depth; or in an orthographic view, one over the far plane's, which leaves room for a floor.
double depth_scale(const Scenery& scenery);

/// The macros and constants that all the scene's shaders share.
std::string scene_macros(const Scenery& scenery);

/// How one layer finds its colours.
struct LayerColors {
    Float4 color{};          ///< Its only one, or its first.
    std::size_t first = 0;   ///< Where they start in the palette.
    std::size_t object = 0;  ///< From 1.
    bool glows = false;      ///< If so, its colours are radiances.
    /// Of a gradient: the equation, in view space, of a point's place among the colours.
    std::optional<Float4> ramp = {};

    std::string macros() const;
};

/// Adds an object's colours to `palette`: a gradient's, or else one for each of its `labels`.
LayerColors add_colors(const Scenery& scenery, std::size_t object, std::uint32_t labels,
                       std::vector<Float4>& palette);

/// The shaders' Layer block.
std::vector<Float4> layer_uniforms(const Scenery& scenery, const LocalSpace& space, double depth_scale,
                                   const LayerColors& coloring, const Float4& plane);

}  // namespace filigree::bench
