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

    /// `usual_size` is in pixels.
    Pen(const Annotations& annotations, double dpi, double usual_size);
    /// Whole pixels, so that lines are sharp.
    double line_width() const { return std::max(std::round(face.size / 16), 1.0); }
    /// Warns if the font, or any of the text's characters, is missing.
    void check(const std::string& text, const Warn& warn) const;
};

/// In pixels: 8 points, unless the picture is too small for that.
double usual_text_size(int width, double dpi);

/// The room that the legends take by themselves.
LegendSlots legend_slots(const Annotations& all, const Rect& beside, const Pen& pen);

/// Those in which the legends of all these frames fit.
LegendSlots widest_slots(const std::vector<LegendSlots>& frames);

/// Draws them one after another, beside or below a rectangle. Returns the pixels that they add to its width and
/// its height.
std::array<int, 2> draw_legends(const Annotations& all, const Rect& beside, const Pen& pen, Marks& marks);

/// `shift` takes the picture's pixels to the figure's.
void draw_inset(const InsetPlace& inset, const Vec2& shift, const Pen& pen, Marks& marks);

}  // namespace filigree
