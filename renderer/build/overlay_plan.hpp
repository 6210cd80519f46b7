// Works out what a picture's axes, labels and scale bar show, and frames the picture with room for the axes.
#pragma once

#include "renderer/build/data_space.hpp"
#include "renderer/figure/pen.hpp"
#include "renderer/overlay/plan.hpp"
#include "renderer/studio/framing.hpp"

namespace filigree {

/// The plan of the axes and the labels. `plan_for_view` completes it.
OverlayPlan plan_overlay(const Description& scene, const std::vector<PlacedObject>& all_placed,
                         const SceneExtent& extent, const Motion& motion);

/// Adds the scale bar, which holds at the depth of `target`, and warns of labels that are outside the picture.
void plan_for_view(OverlayPlan& plan, const Description& scene, const std::vector<PlacedObject>& all_placed,
                   const View& view, const Vec3& target, const Warn& warn);

/// As frame_view, with room for the numbers and names of the scene's box. With `steady`, the room is the same
/// from every direction. Throws an InputError if `image.width` is too small for them.
View frame_with_axes(const Description& scene, CameraSettings camera, const Extent& extent,
                     const OverlayPlan& plan, bool turning, bool steady);

}  // namespace filigree
