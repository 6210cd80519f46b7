// What a finished figure adds to a picture: legends, a title, insets' frames, axes and labels.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "renderer/image/image_settings.hpp"
#include "renderer/image/marks.hpp"

namespace filigree {

struct TextSettings {
    std::string font = "DejaVu Sans";
    std::optional<double> size;  ///< In points.
    std::optional<Color> color;
    bool math = false;
};

enum class LegendSide { right, bottom };

/// What an object's colours stand for.
struct ColorKey {
    std::string label;
    /// The swatches' colours; or a gradient, at equal steps from the low end.
    std::vector<Color> colors;
    /// The swatches' names. It is empty for a gradient.
    std::vector<std::string> names = {};
    std::array<double, 2> range{0, 1};
    bool logarithmic = false;
    bool dates = false;  ///< Whether the range is in seconds since 1970.

    /// Whether it only keeps the room for the legend of a density that is not yet counted. It then equals no
    /// other.
    bool is_provisional = false;

    bool operator==(const ColorKey& other) const {
        const auto same = [](const Color& a, const Color& b) { return (a == b).all(); };
        return !is_provisional && !other.is_provisional && label == other.label &&
               std::ranges::equal(colors, other.colors, same) && names == other.names && range == other.range &&
               logarithmic == other.logarithmic && dates == other.dates;
    }
};

/// The room that one legend takes beside the picture, in pixels. An animation reserves the same in every frame.
struct LegendSlot {
    int room = 0;
    double tick_width = 0;  ///< The width of the widest tick label beside a vertical colour bar.

    bool operator==(const LegendSlot&) const = default;
};

/// The slots of the legends on the right of the picture, and of those below it, indexed by LegendSide.
using LegendSlots = std::array<std::vector<LegendSlot>, 2>;

/// The axes, labels and scale bar of one picture, in pixels from the top left of its window.
struct Overlay {
    Marks marks = {};
    /// These lie behind the model, and so are blended into the picture's pixels in every format.
    Marks panes = {};
};

struct Annotations {
    TextSettings text = {};
    /// The colour around the picture, unless the picture is transparent.
    Color paper = Color::Ones();
    std::vector<ColorKey> legends = {};
    LegendSide side = LegendSide::right;
    std::vector<InsetPlace> insets = {};
    /// In an animation, the room that every frame keeps for its legends, so that all frames have the same size.
    LegendSlots slots = {};
    std::string title = {};
    int title_lines = 0;  ///< The lines that are kept for a title. An animation keeps the same in every frame.
    Overlay overlay = {};
};

}  // namespace filigree
