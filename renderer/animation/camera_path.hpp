// Keeps a moving camera's heading when it looks straight along its `up` vector, where the heading is undefined.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

/// Returns the scene's camera. If it looks along its `up` at this moment but not all along its path, it is
/// nudged by far less than a pixel towards where it came from, or else towards where it is going. `middle` is
/// the target of a camera that has a position but no `look_at`; without `middle`, such a camera is unchanged.
CameraSettings camera_with_heading(const Description& scene, const std::optional<Vec3>& middle = {});

}  // namespace filigree
