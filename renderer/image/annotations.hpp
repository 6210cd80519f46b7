// What a finished figure adds to a picture: a legend, the frames of insets, and the style of their text.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "renderer/image/image_settings.hpp"

namespace filigree {

struct TextSettings {
    std::string font = "DejaVu Sans";
    std::optional<double> size;  ///< In points.
    std::optional<Color> color;
};

enum class LegendSide { right, bottom };

/// What an object's colours stand for.
struct ColorKey {
    std::string label;
    std::vector<Color> colors;            ///< Swatches; or a gradient, at equal steps from the low end.
    std::vector<std::string> names = {};  ///< Of the swatches.
    std::array<double, 2> range{0, 1};
    bool logarithmic = false;

    bool operator==(const ColorKey& other) const {
        const auto same = [](const Color& a, const Color& b) { return (a == b).all(); };
        return label == other.label && std::ranges::equal(colors, other.colors, same) && names == other.names &&
               range == other.range && logarithmic == other.logarithmic;
    }
};

struct InsetPlace {
    Rect pixels;
    Vec2 centre;  ///< Of the place that it shows, in the picture's pixels.
    double zoom;

    Vec2 middle() const { return {pixels.x + pixels.width / 2.0, pixels.y + pixels.height / 2.0}; }
};

struct Annotations {
    TextSettings text = {};
    Color paper = Color::Ones();  ///< Around the picture, unless that is transparent.
    std::optional<ColorKey> legend = {};
    LegendSide side = LegendSide::right;
    std::vector<InsetPlace> insets = {};
};

}  // namespace filigree
