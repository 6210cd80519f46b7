// Colours in linear Rec. 709, and their sRGB encoding.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "primitives/base/algebra.hpp"

namespace filigree {

using Color = Eigen::Array3f;

inline Color black() {
    return {0, 0, 0};
}

inline constexpr std::array luminance_weights{0.2126F, 0.7152F, 0.0722F};

inline float luminance(const Color& c) {
    return luminance_weights[0] * c[0] + luminance_weights[1] * c[1] + luminance_weights[2] * c[2];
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
