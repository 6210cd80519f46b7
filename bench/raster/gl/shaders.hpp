// The GLSL programs, each one text for both stages.
//
// They work in view space (X right, Y up, Z forward), scaled so that the scene is about one unit across.
// A scene shader is specialised by macros that go before it:
//   KIND       SPHERE, DISC, SEGMENT, TRIANGLE, FLOOR or SKY; or LIGHTING, the last pass of a deferred frame
//   FORM       TESSELLATED, SPRITE, INSTANCED or PULLED; PLAIN from TRIANGLE on
//   FIELDS     the vec4s in a record; NORMAL_FIELD and LABEL_FIELD are places in it, or 0 for none
//   SUNS, POINT_LIGHTS, AREA_LIGHTS, RAMP                   counts; RAMP is of a gradient's colours, or 0
//   ORTHOGRAPHIC, PER_SAMPLE, SMOOTH, GLOWS, MAPPED, BACKDROP, DEFERRED, PROBED   0 or 1
//   EACH_SAMPLE(f)   runs f(column, row) for each sample of a pixel
// and by constants, since llvmpipe loads a uniform again for every few fragments:
//   pixels, grid   the samples across the target, and across a pixel
//   lens, near     half the picture's width and height, and the near plane's depth in perspective
//   sky, powers    the uniform environment's colour, and each light's
// None of them changes as the camera moves.
#pragma once

#include <array>
#include <string>

namespace filigree::bench {

std::string scene_shader(const std::string& macros);

/// The LIGHTING pass, from the macros of the scene and the canvas alone.
std::string lighting_shader(const std::string& macros);

/// Averages each block of `grid` texels into a pixel.
std::string average_shader(const std::array<int, 2>& grid);

/// Keeps the farthest depth in each tile of `side` by `side` samples, of a buffer of that `size`.
std::string farthest_shader(int side, const std::array<int, 2>& size);

}  // namespace filigree::bench
