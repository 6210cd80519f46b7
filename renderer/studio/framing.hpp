// Automatic framing: completes a scene's camera from where its geometry is.
#pragma once

#include "renderer/geometry/extent.hpp"
#include "renderer/schema/description.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

/// What the camera looks at, and a turntable turns about: `look_at`, or else the middle of the scene. For one
/// that is `turning`, that is on the axis of its narrowest cylinder.
Vec3 view_target(const CameraSettings& camera, const Extent& extent, bool turning);

/// Completes the camera so that it holds `extent`: through a whole turn, if `turning`.
View frame_view(const CameraSettings& camera, const Extent& extent, const std::array<int, 2>& size,
                bool turning);

}  // namespace filigree
