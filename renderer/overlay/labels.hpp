// Draws labels at points, with leader lines to those that are moved.
#pragma once

#include "renderer/overlay/canvas.hpp"
#include "renderer/overlay/plan.hpp"

namespace filigree {

/// Where in the picture a label points, or nothing if that is outside it or behind the camera.
std::optional<Vec2> label_place(const LabelSettings& label, const View& view, const Affine& frame);

Typeface label_face(const LabelSettings& label, const Pen& pen, double pixels_per_point);

/// A label that would overlap another text is moved aside. It is left out, with a warning, if there is no room.
void draw_labels(Canvas& canvas, const std::vector<LabelPlan>& labels, double pixels_per_point, bool in_film,
                 const Warn& warn);

}  // namespace filigree
