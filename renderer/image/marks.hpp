// Text and lines that lie over a figure's pictures. Places are in pixels from the top left.
#pragma once

#include <array>
#include <string>
#include <variant>
#include <vector>

namespace filigree {

/// Red, green and blue from 0 to 1, encoded as sRGB.
using Ink = std::array<float, 3>;

struct Typeface {
    std::string family;
    double size = 0;  ///< In pixels.
};

struct TextSize {
    double width = 0, height = 0;
    double baseline = 0;  ///< Of the first line, from the top.
    int missing = 0;      ///< Characters that no font has, which are drawn as numbered boxes.
};

/// Plain UTF-8, and never markup.
struct TextMark {
    std::string text;
    Typeface face;
    Ink ink;
    double x, y;           ///< On the first line's baseline.
    double anchor = 0.5;   ///< The share of its width that lies before that point.
    bool upwards = false;  ///< Whether it is turned to be read from the bottom up.
};

struct LineMark {
    std::vector<std::array<double, 2>> points;
    double width;
    Ink ink;
    bool closed = false;
};

/// One colour; or a gradient at equal steps, from the left or from the bottom.
struct FillMark {
    double x, y, width, height;
    std::vector<Ink> inks;
    bool upwards = false;
};

using Mark = std::variant<TextMark, LineMark, FillMark>;
using Marks = std::vector<Mark>;

}  // namespace filigree
