// Keeps a moving camera's heading when it comes to look along its `up`, where that gives it none.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

/// The scene's camera. If that looks along its `up`, and at some other moment of its path does not, it is moved
/// by far less than a pixel towards where it came from, or else towards where it goes. `middle` is the target
/// of a camera that has a position but no `look_at`; without it, such a one stays as it is.
CameraSettings camera_with_heading(const Description& scene, const std::optional<Vec3>& middle = {});

}  // namespace filigree
