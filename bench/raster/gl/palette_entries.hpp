// Maps primitives' labels to palette indices and back. The shaders take every colour from a palette, so colours
// from data are quantised to its entries.
#pragma once

#include <algorithm>

#include "primitives/base/labels.hpp"

namespace filigree::bench {

inline constexpr std::uint32_t share_steps = 1024;
inline constexpr std::uint32_t channel_steps = 40;
inline constexpr std::uint32_t plain_entry = channel_steps * channel_steps * channel_steps;

inline std::uint32_t palette_entry(LabelKind kind, std::uint32_t label) {
    if (kind == LabelKind::index || kind == LabelKind::category) return label;
    if (kind == LabelKind::share) {
        const float share = label_share(label);
        return std::isnan(share) ? share_steps + 1 : std::lrint(std::clamp(share, 0.0F, 1.0F) * share_steps);
    }
    if (label == plain_label) return plain_entry;
    std::uint32_t entry = 0;
    for (unsigned k = 0; k < 3; ++k)
        entry = entry * channel_steps +
                (label_channel(label, k) * (channel_steps - 1) + full_label_channel / 2) / full_label_channel;
    return entry;
}

inline std::uint32_t entry_label(LabelKind kind, std::uint32_t entry) {
    if (kind == LabelKind::index || kind == LabelKind::category) return entry;
    if (kind == LabelKind::share)
        return share_label(entry > share_steps ? std::nan("") : 1.0 * entry / share_steps);
    if (entry == plain_entry) return plain_label;
    Srgb8 color{};
    for (int k = 2; k >= 0; --k, entry /= channel_steps)
        color[k] = static_cast<std::uint8_t>(entry % channel_steps * 255 / (channel_steps - 1));
    return color_label(color);
}

}  // namespace filigree::bench
