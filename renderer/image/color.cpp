#include "renderer/image/color.hpp"

#include <Eigen/LU>

#include <charconv>

namespace filigree {
namespace {

const Mat3& to_cones() {
    static const Mat3 matrix{{0.4122214708, 0.5363325363, 0.0514459929},
                             {0.2119034982, 0.6806995451, 0.1073969566},
                             {0.0883024619, 0.2817188376, 0.6299787005}};
    return matrix;
}

/// The cube roots of the eye's cone responses.
Vec3 cone_roots(const Color& color) {
    return (to_cones() * color.matrix().cast<double>()).unaryExpr([](double x) { return std::cbrt(x); });
}

}  // namespace

float srgb_encode(float linear) {
    return linear <= 0.0031308F ? 12.92F * linear : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

float srgb_decode(float encoded) {
    return static_cast<float>(encoded <= 0.04045F ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4));
}

std::optional<Color> parse_hex_color(std::string_view text) {
    if (text.size() != 7 || text[0] != '#') return std::nullopt;
    unsigned value = 0;
    if (std::from_chars(text.data() + 1, text.data() + 7, value, 16).ptr != text.data() + 7)
        return std::nullopt;
    const auto channel = [&](unsigned shift) {
        return srgb_decode(static_cast<float>((value >> shift) & 0xFFU) / 255);
    };
    return Color(channel(16), channel(8), channel(0));
}

Vec3 oklab(const Color& color) {
    static const Mat3 from_roots{{0.2104542553, 0.7936177850, -0.0040720468},
                                 {1.9779984951, -2.4285922050, 0.4505937099},
                                 {0.0259040371, 0.7827717662, -0.8086757660}};
    return from_roots * cone_roots(color);
}

Color blend_perceptually(const Color& a, const Color& b, float t) {
    // Oklab is a linear map of the cone responses' cube roots, so blending those is enough.
    const Vec3 blended = cone_roots(a) + static_cast<double>(t) * (cone_roots(b) - cone_roots(a));
    return (to_cones().inverse() * blended.array().cube().matrix()).cast<float>().array().max(0.0F).min(1.0F);
}

}  // namespace filigree
