#include "renderer/shade/paint.hpp"

namespace filigree {
namespace {

/// A multiple of the presets' eight steps, and so many that blending neighbours in linear light is as good as
/// Oklab.
constexpr std::size_t ramp_steps = 256;

}  // namespace

Paint::Paint(const Palette& palette, std::size_t label_count)
    : colors_(palette.continuous ? gradient(palette.colors, label_count) : palette.colors) {}

Paint::Paint(const Palette& palette, const Box& box, const Vec3& axis)
    : colors_(gradient(palette.colors, ramp_steps + 1)), by_label_(false), start_(box.min()) {
    const double span = box.sizes().dot(axis);
    if (span > 0) slope_ = axis / span;
}

Paint::Paint(const Palette& palette, LabelKind kind)
    : colors_(kind == LabelKind::color ? std::vector<Color>{Color::Ones()}
                                       : gradient(palette.colors, ramp_steps + 1)),
      kind_(kind) {}

Color Paint::of_data(std::uint32_t label) const {
    if (kind_ == LabelKind::share) {
        const float share = label_share(label);
        // The grey is 50% in sRGB.
        return std::isnan(share)     ? Color::Constant(0.214F)
               : colors_.size() == 1 ? colors_[0]
                                     : in_gradient(share);
    }
    static const auto linear = [] {
        std::array<float, 1024> levels{};
        for (std::size_t i = 0; i < levels.size(); ++i)
            levels[i] = srgb_decode(static_cast<float>(i) / full_label_channel);
        return levels;
    }();
    return {linear[label_channel(label, 0)], linear[label_channel(label, 1)], linear[label_channel(label, 2)]};
}

}  // namespace filigree
