#include "renderer/materials/paint.hpp"

namespace filigree {
namespace {

/// The steps in a gradient's table. They are a multiple of the presets' eight, and fine enough that blending
/// neighbours in linear light is as good as blending in Oklab.
constexpr std::size_t ramp_steps = 256;

}  // namespace

Paint::Paint(const Palette& palette, std::size_t label_count)
    : colors_(palette.continuous ? gradient(palette.colors, label_count) : palette.colors) {}

Paint::Paint(const Palette& palette, const Box& box, const Vec3& axis)
    : colors_(gradient(palette.colors, ramp_steps + 1)), by_label_(false), start_(box.min()) {
    const double span = box.sizes().dot(axis);
    if (span > 0) slope_ = axis / span;
}

Paint::Paint(const Palette& palette, const ShareMap& map)
    : colors_(gradient(palette.colors, ramp_steps + 1)), kind_(LabelKind::share), map_(map) {}

Paint Paint::of_colors(const Color& plain) {
    Paint paint(Color::Ones());
    paint.kind_ = LabelKind::color;
    paint.plain_ = plain;
    return paint;
}

Paint Paint::of_categories(std::vector<Color> colors) {
    Paint paint(Color::Ones());
    paint.kind_ = LabelKind::category;
    paint.colors_ = std::move(colors);
    return paint;
}

Color Paint::at_share(double share) const {
    if (colors_.size() == 1) return colors_[0];
    const double middle = map_.middle;
    return in_gradient(middle == 0.5 ? share
                                     : 0.5 + (share - middle) / (2 * (share < middle ? middle : 1 - middle)));
}

Color Paint::of_data(std::uint32_t label) const {
    if (kind_ == LabelKind::category) return colors_[std::min<std::size_t>(label, colors_.size() - 1)];
    if (kind_ == LabelKind::share) {
        const double share = label_share(label);
        if (std::isnan(share)) return missing_color();
        return at_share(std::abs(share) < farthest_share ? map_.offset + map_.scale * share : share);
    }
    if (label == plain_label) return plain_;
    static const auto linear = [] {
        std::array<float, 1024> levels{};
        for (std::size_t i = 0; i < levels.size(); ++i)
            levels[i] = srgb_decode(static_cast<float>(i) / full_label_channel);
        return levels;
    }();
    return {linear[label_channel(label, 0)], linear[label_channel(label, 1)], linear[label_channel(label, 2)]};
}

}  // namespace filigree
