// The GLSL programs, each one text for both stages.
//
// They work in view space (X right, Y up, Z forward), scaled so that the scene is about one unit across.
// A scene shader is specialised by macros that go before it:
//   KIND       SPHERE, DISC, SEGMENT, TRIANGLE, FLOOR or SKY
//   FORM       TESSELLATED, SPRITE, INSTANCED or PULLED; PLAIN for the last three kinds
//   FIELDS     the vec4s in a record; NORMAL_FIELD and TINT_FIELD are places in it, or 0 for none
//   SUNS, POINT_LIGHTS, AREA_LIGHTS                         counts
//   ORTHOGRAPHIC, PER_SAMPLE, SMOOTH, GRADIENT, GLOWS, MAPPED   0 or 1
#pragma once

#include <array>
#include <string>

namespace filigree::bench {

std::string scene_shader(const std::string& macros);

/// Averages each block of `grid` texels into a pixel.
std::string average_shader(const std::array<int, 2>& grid);

}  // namespace filigree::bench
