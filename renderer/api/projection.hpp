// Where points in the data's values lie in a scene's picture.
#pragma once

#include <span>
#include "renderer/api/scene.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// For each point, as three numbers: its pixels from the left and the top of the picture, or of its crop, and
/// its depth along the view. The pixels are NaN for a point behind the camera.
std::vector<double> project_points(const Scene& source, std::span<const double> points, Session& session);

}  // namespace filigree
