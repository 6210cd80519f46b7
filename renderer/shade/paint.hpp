// The colour of each part of an object: one colour, or a palette's by `color_by`.
#pragma once

#include "renderer/trace/body.hpp"

namespace filigree {

class Paint {
public:
    Paint(const ObjectSettings& object, const Color& material_color, const Body& body);

    Color at(std::uint32_t label, const Vec3& position) const {
        if (colors_.size() == 1) return colors_[0];
        if (by_label_) return colors_[label % colors_.size()];
        const double place =
            std::clamp((position - start_).dot(slope_), 0.0, 1.0) * static_cast<double>(colors_.size() - 1);
        const std::size_t below = std::min(static_cast<std::size_t>(place), colors_.size() - 2);
        return colors_[below] +
               static_cast<float>(place - static_cast<double>(below)) * (colors_[below + 1] - colors_[below]);
    }

    /// The one colour, or the first of several.
    const Color& base() const { return colors_.front(); }
    bool has_colors_of(const Paint& other) const {
        return std::ranges::equal(colors_, other.colors_,
                                  [](const Color& a, const Color& b) { return (a == b).all(); });
    }

private:
    std::vector<Color> colors_;
    bool by_label_ = true;
    Vec3 start_ = Vec3::Zero();
    Vec3 slope_ = Vec3::Zero();
};

}  // namespace filigree
