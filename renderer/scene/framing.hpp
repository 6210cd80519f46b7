// A camera with nothing left to decide, and the automatic framing that makes one.
#pragma once

#include "renderer/scene/description.hpp"
#include "renderer/trace/extent.hpp"

namespace filigree {

struct View {
    Vec3 position, right, up, forward;
    Vec3 vertical;  ///< The direction that the camera was asked to keep upright.
    bool orthographic = false;
    /// Half the picture's height: in the world if orthographic, or else at a distance of 1.
    double half_height = 1;
    double lens_radius = 0;
    double focus = 1;
    std::array<int, 2> size{1, 1};
    double ground = -infinity;  ///< No ray of an orthographic view starts below this height.

    double half_width() const { return half_height * size[0] / size[1]; }
    /// A pixel's height in the world, at a distance from the camera.
    double pixel_size(double distance) const {
        return 2 * half_height / size[1] * (orthographic ? 1 : distance);
    }
    View moved(const Affine& rigid) const;
};

/// What the camera looks at, and a turntable turns about: `look_at`, or else the middle of the scene. For one
/// that is `turning`, that is on the axis of its narrowest cylinder.
Vec3 view_target(const CameraSettings& camera, const Extent& extent, bool turning);

/// Completes the camera so that it holds `extent`: through a whole turn, if `turning`.
View frame_view(const CameraSettings& camera, const Extent& extent, const std::array<int, 2>& size,
                bool turning);

}  // namespace filigree
