// Draws a picture's axes, labels and scale bar, and asks its scene what hides their lines.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/figure/annotations.hpp"
#include "renderer/overlay/plan.hpp"
#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// `annotations` gives the style of the text and the places of the insets.
Overlay draw_overlay(const OverlayPlan& plan, const RenderScene& scene, const Annotations& annotations,
                     const Warn& warn);

}  // namespace filigree
