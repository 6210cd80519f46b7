// The font, the colours and the width of line with which a figure is annotated.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/figure/annotations.hpp"

namespace filigree {

Ink ink_of(const Color& linear);

/// How one figure's text and lines are drawn.
struct Pen {
    Typeface face;
    Ink ink, paper;

    /// `usual_size` is the text's size in pixels if the annotations give none.
    Pen(const Annotations& annotations, double dpi, double usual_size);
    /// The width of lines, rounded to whole pixels so that they are sharp.
    double line_width() const { return std::max(std::round(face.size / 16), 1.0); }
    /// Warns if the font, or any of the text's characters, is missing.
    void check(const std::string& text, const Warn& warn) const;
};

/// The default text size in pixels: 8 points, unless the picture has no printed width and is too small for
/// that.
double usual_text_size(const ImageSettings& image);

}  // namespace filigree
