// Automatic framing: completes a scene's camera from where its geometry is.
#pragma once

#include "renderer/geometry/extent.hpp"
#include "renderer/schema/description.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

/// The point that the camera looks at, and that a turntable turns about: `look_at`, or else the middle of the
/// scene. If `turning`, the middle is moved on to the axis of the narrowest upright cylinder around the scene.
Vec3 view_target(const CameraSettings& camera, const Extent& extent, bool turning);

/// Unless the camera has a place or an angle, gives it the angles from which the geometry hides least of
/// itself. Flat geometry is left to be seen face on.
void aim_at_broad_side(CameraSettings& camera, const Extent& extent);

/// What framing leaves room for, beside the geometry.
struct FramingRoom {
    std::vector<Vec3> points = {};
    Vec2 pixels = Vec2::Zero();  ///< Kept clear at the left and right, and at the top and bottom.
};

/// Completes the camera so that all of `extent` is in view, throughout a full turn if `turning`. `size` is the
/// picture's, in pixels.
View frame_view(const CameraSettings& camera, const Extent& extent, const std::array<int, 2>& size,
                bool turning, const FramingRoom& room = {});

}  // namespace filigree
