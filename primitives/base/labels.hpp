// Labels: the 32 bits that a point, a vertex or a face carries, from which its colour is found.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace filigree {

using Srgb8 = std::array<std::uint8_t, 3>;

enum class LabelKind {
    index,  ///< The number of a patch, a map or an order.
    color,  ///< sRGB, in ten bits a channel so that blends are smooth.
    /// A float: the position in a colour gradient, which is clamped to [0, 1] only after interpolation. NaN
    /// marks a missing value.
    share,
    category,  ///< The number of one of a column's distinct values. It is never blended.
};

/// Labels of any kind from this value up mark faces made by a cutting plane that has a colour of its own. The
/// label is this value plus the plane's index.
inline constexpr std::uint32_t first_cut_label = 0xFFFFFF00;

/// The value of a channel at full intensity in a colour label.
inline constexpr std::uint32_t full_label_channel = 4 * 255;

/// The colour label of a face that has no colour, and so takes its material's.
inline constexpr std::uint32_t plain_label = 1U << 30U;

/// Gradient positions are clamped to within this distance of 0, so infinite values become finite.
inline constexpr double farthest_share = 1e6;

inline std::uint32_t color_label(const Srgb8& color) {
    return 4U * (color[0] | color[1] << 10U | color[2] << 20U);
}

inline std::uint32_t label_channel(std::uint32_t label, unsigned channel) {
    return label >> (10 * channel) & 0x3FFU;
}

inline std::uint32_t share_label(double share) {
    constexpr double far = farthest_share;
    // Every NaN is given the same bit pattern, because some other NaN patterns are the labels of cutting
    // planes.
    if (std::isnan(share)) return 0x7FC00000;
    return std::bit_cast<std::uint32_t>(static_cast<float>(share < -far ? -far : share > far ? far : share));
}

inline float label_share(std::uint32_t label) {
    return std::bit_cast<float>(label);
}

/// Interpolates from label `a` at t = 0 to label `b` at t = 1. Labels that cannot be interpolated (indices,
/// categories and missing values) switch from `a` to `b` at t = 0.5.
inline std::uint32_t blend_labels(LabelKind kind, std::uint32_t a, std::uint32_t b, double t) {
    if (kind == LabelKind::color) {
        std::uint32_t blend = 0;
        for (unsigned k = 0; k < 3; ++k) {
            const double level = (1 - t) * label_channel(a, k) + t * label_channel(b, k);
            blend |= static_cast<std::uint32_t>(std::lrint(level)) << (10 * k);
        }
        return blend;
    }
    if (kind != LabelKind::share || std::isnan(label_share(a) + label_share(b))) return t < 0.5 ? a : b;
    return share_label((1 - t) * label_share(a) + t * label_share(b));
}

}  // namespace filigree
