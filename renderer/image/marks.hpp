// Text and lines that lie over a figure's pictures. Places are in pixels from the top left.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace filigree {

/// Red, green and blue from 0 to 1, encoded as sRGB.
using Ink = std::array<float, 3>;

struct Typeface {
    std::string family;
    double size = 0;  ///< In pixels.
    bool bold = false, italic = false;
    /// Whether text between dollar signs is TeX. The image module ignores it; see figure/typesetting.hpp.
    bool math = false;
};

struct TextSize {
    double width = 0, height = 0;
    double baseline = 0;  ///< The distance from the top to the first line's baseline.
    int missing = 0;      ///< The number of characters that no font has, which are drawn as numbered boxes.
};

/// A piece of text, in UTF-8. It is never parsed as markup.
struct TextMark {
    std::string text;
    Typeface face;
    Ink ink;
    /// The anchor point, which lies on the first line's baseline.
    double x, y;
    /// The fraction of the text's width that lies before the anchor point.
    double anchor = 0.5;
    /// Whether the text is rotated to read from the bottom up.
    bool upwards = false;
    float opacity = 1;
    /// The colour of a rim around the letters, which keeps them legible over the model.
    std::optional<Ink> halo = {};
    /// For the image module: whether to draw only the halo, or else only the letters.
    bool is_halo = false;

    double halo_width() const { return 0.22 * face.size; }
};

struct LineMark {
    std::vector<std::array<double, 2>> points;
    double width;
    Ink ink;
    bool closed = false;
    float opacity = 1;
};

struct PolygonMark {
    std::vector<std::array<double, 2>> points;
    Ink ink;
    float opacity = 1;
};

/// A rectangle that is filled with one colour, or with a gradient of evenly spaced `inks`. The gradient runs
/// from the left, or from the bottom if `upwards`.
struct FillMark {
    double x, y, width, height;
    std::vector<Ink> inks;
    bool upwards = false;
};

using Mark = std::variant<TextMark, LineMark, FillMark, PolygonMark>;
using Marks = std::vector<Mark>;

}  // namespace filigree
