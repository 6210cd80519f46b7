// Draws what lies in a corner of the picture: the scale bar, and the triad of arrows that stands for axes.
#pragma once

#include "renderer/overlay/canvas.hpp"
#include "renderer/overlay/plan.hpp"

namespace filigree {

/// The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
double round_length_within(double limit);

/// `subject_share` gives the share of some pixels that the model covers. Without it, a bar that names no corner
/// goes to the first free one of the lower corners.
void draw_scale_bar(Canvas& canvas, const ScaleBarPlan& bar,
                    const std::function<double(const Rect&)>& subject_share);

void draw_triad(Canvas& canvas, const AxesPlan& plan, const Motion& motion);

}  // namespace filigree
