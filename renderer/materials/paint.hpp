// The colour of each part of an object: a single colour, or one that the `color_by` key picks from a palette.
#pragma once

#include "primitives/base/labels.hpp"
#include "renderer/image/palette.hpp"

namespace filigree {

/// The colour of a missing data value: 50% grey in sRGB.
inline Color missing_color() {
    return Color::Constant(0.214F);
}

/// Maps labels of LabelKind::share to positions on a colour bar, and places the palette on that bar.
struct ShareMap {
    /// A share's position on the bar, which runs from 0 to 1, is offset + scale × share.
    double offset = 0, scale = 1;
    double middle = 0.5;  ///< The position on the bar that gets the palette's middle colour.
};

class Paint {
public:
    explicit Paint(const Color& color) : colors_{color} {}
    /// A palette colour for each of `label_count` index labels.
    Paint(const Palette& palette, std::size_t label_count);
    /// A gradient that changes along `axis`, from one corner of the box to the other.
    Paint(const Palette& palette, const Box& box, const Vec3& axis);

    /// A gradient for labels of LabelKind::share, which are fractions of a range of data values.
    Paint(const Palette& palette, const ShareMap& map);
    /// For labels that are colours. `plain` is for the faces that have none.
    static Paint of_colors(const Color& plain);
    /// A colour for each category.
    static Paint of_categories(std::vector<Color> colors);

    Color at(std::uint32_t label, const Vec3& position) const {
        if (label >= first_cut_label) return cut_colors[label - first_cut_label];
        if (kind_ != LabelKind::index) return of_data(label);
        if (colors_.size() == 1) return colors_[0];
        return by_label_ ? colors_[label % colors_.size()] : in_gradient((position - start_).dot(slope_));
    }

    /// Whether `at` always gives `base`.
    bool is_plain() const { return kind_ == LabelKind::index && colors_.size() == 1 && cut_colors.empty(); }
    /// The gradient's colour at a position from 0 to 1 on its colour bar.
    Color at_share(double share) const;
    /// The one colour, or one that stands for several.
    const Color& base() const { return colors_[kind_ == LabelKind::index ? 0 : colors_.size() / 2]; }
    /// Whether the colour goes by position: the gradient's share is (position - start) · slope.
    bool is_ramp() const { return !by_label_; }
    const Vec3& start() const { return start_; }
    const Vec3& slope() const { return slope_; }
    bool has_colors_of(const Paint& other) const {
        return std::ranges::equal(colors_, other.colors_,
                                  [](const Color& a, const Color& b) { return (a == b).all(); });
    }

    /// The colours of the cuts' faces, indexed by the cut's number in the scene.
    std::vector<Color> cut_colors;

private:
    Color in_gradient(double share) const {
        const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(colors_.size() - 1);
        const std::size_t below = std::min(static_cast<std::size_t>(place), colors_.size() - 2);
        return colors_[below] +
               static_cast<float>(place - static_cast<double>(below)) * (colors_[below + 1] - colors_[below]);
    }
    Color of_data(std::uint32_t label) const;

    std::vector<Color> colors_;
    LabelKind kind_ = LabelKind::index;
    ShareMap map_;
    Color plain_ = Color::Ones();
    bool by_label_ = true;
    Vec3 start_ = Vec3::Zero();
    Vec3 slope_ = Vec3::Zero();
};

}  // namespace filigree
