// Lays legends and the frames of insets out as marks.
#pragma once

#include "renderer/figure/pen.hpp"
#include "renderer/figure/ticks.hpp"

namespace filigree {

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
