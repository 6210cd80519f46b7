// Draws the box around the data, with its ticks, numbers and names.
#pragma once

#include "renderer/overlay/canvas.hpp"
#include "renderer/overlay/plan.hpp"

namespace filigree {

/// Returns whether any tick is in the picture. `tinted` says whether the far panes are filled.
bool draw_box_axes(Canvas& canvas, const AxesPlan& plan, const Motion& motion, bool tinted);

/// The pixels across and up that the numbers and names may need beside the box, from whichever direction it is
/// seen.
Vec2 room_for_turning_axes(const Canvas& canvas, const AxesPlan& plan);

}  // namespace filigree
