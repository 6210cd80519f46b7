// Colours in linear Rec. 709, and their sRGB encoding.
#pragma once

#include <optional>
#include <string_view>

#include "primitives/base/algebra.hpp"

namespace filigree {

using Color = Eigen::Array3f;

inline Color black() {
    return {0, 0, 0};
}

inline float luminance(const Color& c) {
    return 0.2126F * c[0] + 0.7152F * c[1] + 0.0722F * c[2];
}

float srgb_encode(float linear);
float srgb_decode(float encoded);

/// The colour that "#rrggbb" spells in sRGB.
std::optional<Color> parse_hex_color(std::string_view text);

/// Converts a linear colour to Oklab: the lightness L, and the opponent axes a and b.
Vec3 oklab(const Color& color);

/// Blends in Oklab, where equal steps look equal.
Color blend_perceptually(const Color& a, const Color& b, float t);

}  // namespace filigree
