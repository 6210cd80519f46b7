// Lays annotations out as marks.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/image/annotations.hpp"
#include "renderer/image/marks.hpp"

namespace filigree {

Ink ink_of(const Color& linear);

/// How one figure's text and lines are drawn.
struct Pen {
    Typeface face;
    Ink ink, paper;

    /// `usual_size` is in pixels.
    Pen(const Annotations& annotations, double dpi, double usual_size);
    /// Whole pixels, so that lines are sharp.
    double line_width() const { return std::max(std::round(face.size / 16), 1.0); }
    /// Warns if the font, or any of the text's characters, is missing.
    void check(const std::string& text, const Warn& warn) const;
};

/// In pixels: 8 points, unless the picture is too small for that.
double usual_text_size(int width, double dpi);

struct Tick {
    double share;
    std::string text;
};

/// At round numbers; at most about `most` of them.
std::vector<Tick> ticks_of(const ColorKey& key, int most);

/// Draws it beside or below a rectangle, and returns how many pixels it adds on that side.
int draw_legend(const ColorKey& key, LegendSide side, const Rect& beside, const Pen& pen, Marks& marks);

/// `shift` takes the picture's pixels to the figure's.
void draw_inset(const InsetPlace& inset, const Vec2& shift, const Pen& pen, Marks& marks);

}  // namespace filigree
