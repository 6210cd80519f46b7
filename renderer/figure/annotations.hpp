// What a finished figure adds to a picture: legends, the frames of insets, and the style of their text.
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
    bool dates = false;  ///< Whether the range is in seconds since 1970.

    bool operator==(const ColorKey& other) const {
        const auto same = [](const Color& a, const Color& b) { return (a == b).all(); };
        return label == other.label && std::ranges::equal(colors, other.colors, same) && names == other.names &&
               range == other.range && logarithmic == other.logarithmic && dates == other.dates;
    }
};

/// The room that one legend takes beside the picture, in pixels.
struct LegendSlot {
    int room = 0;
    double tick_width = 0;  ///< Of the widest number beside an upright bar.

    bool operator==(const LegendSlot&) const = default;
};

/// For each legend on the right, and for each below.
using LegendSlots = std::array<std::vector<LegendSlot>, 2>;

struct Annotations {
    TextSettings text = {};
    Color paper = Color::Ones();  ///< Around the picture, unless that is transparent.
    std::vector<ColorKey> legends = {};
    LegendSide side = LegendSide::right;
    std::vector<InsetPlace> insets = {};
    LegendSlots slots = {};  ///< In a film, those that every frame keeps to.
};

}  // namespace filigree
