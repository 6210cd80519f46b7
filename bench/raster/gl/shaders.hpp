// Assembles the GLSL programs. Each is one source text that serves as both the vertex and the fragment shader.
//
// They work in view space (X right, Y up, Z forward), scaled so that the scene is about one unit across.
// A scene shader is specialised by macros that go before it:
//   KIND       SPHERE, DISC, SEGMENT, TRIANGLE, FLOOR or SKY; or LIGHTING, the last pass of a deferred frame
//   FORM       TESSELLATED, SPRITE, INSTANCED or PULLED; PLAIN for TRIANGLE and the kinds after it
//   FIELDS     the vec4s in a record; NORMAL_FIELD and LABEL_FIELD are indices into it, or 0 for none
//   SUNS, POINT_LIGHTS, AREA_LIGHTS   the number of lights of each type
//   RAMP       the number of a gradient's colours, or 0 for no gradient
//   ORTHOGRAPHIC, PER_SAMPLE, SMOOTH, GLOWS, MAPPED, BACKDROP, DEFERRED, PROBED   0 or 1
//   EACH_SAMPLE(f)   runs f(column, row) for each sample of a pixel
// and by constants, since llvmpipe loads a uniform again for every few fragments:
//   pixels, grid   the columns and rows of samples in the render target, and in one pixel
//   lens, near     half the picture's width and height, and the near plane's depth in perspective
//   sky, powers    the uniform environment's colour, and each light's power
// None of them changes as the camera moves.
#pragma once

#include <array>
#include <string>

namespace filigree::bench {

std::string scene_shader(const std::string& macros);

/// Returns the LIGHTING pass of a deferred frame. It needs only the scene's and the canvas's macros, not a
/// layer's.
std::string lighting_shader(const std::string& macros);

/// Averages each block of `grid` texels into a pixel.
std::string average_shader(const std::array<int, 2>& grid);

/// Reduces a depth buffer of `size` samples to the farthest depth in each tile of `side` by `side` samples.
std::string farthest_shader(int side, const std::array<int, 2>& size);

}  // namespace filigree::bench
