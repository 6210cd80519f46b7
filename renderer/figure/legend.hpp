// Lays annotations out as marks.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/figure/ticks.hpp"
#include "renderer/image/marks.hpp"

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

/// The default text size in pixels: 8 points, unless a picture `width` pixels wide is too small for that.
double usual_text_size(int width, double dpi);

/// The room that each legend needs next to the rectangle `beside`, ignoring any slots reserved in `all`.
LegendSlots legend_slots(const Annotations& all, const Rect& beside, const Pen& pen);

/// The smallest slots that fit the legends of all these frames.
LegendSlots widest_slots(const std::vector<LegendSlots>& frames);

/// Draws the legends one after another, to the right of the rectangle `beside` or below it. Returns the pixels
/// that they add to its width and its height.
std::array<int, 2> draw_legends(const Annotations& all, const Rect& beside, const Pen& pen, Marks& marks);

/// Draws an inset's frame, the outline of the region that it magnifies, and the lines between them. `shift` is
/// added to the picture's pixel coordinates to give the figure's.
void draw_inset(const InsetPlace& inset, const Vec2& shift, const Pen& pen, Marks& marks);

}  // namespace filigree
