// A camera whose position, axes and projection are fully resolved.
#pragma once

#include <array>

#include "primitives/base/algebra.hpp"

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
    /// The lens shift: from the optical axis to the middle of the picture, to the right and up, in the units of
    /// `half_height`.
    Vec2 shift = Vec2::Zero();

    double half_width() const { return half_height * size[0] / size[1]; }
    /// A pixel's height in the world, at a distance from the camera.
    double pixel_size(double distance) const {
        return 2 * half_height / size[1] * (orthographic ? 1 : distance);
    }

    View moved(const Affine& rigid) const {
        View view = *this;
        view.position = rigid * position;
        for (Vec3* axis : {&view.right, &view.up, &view.forward, &view.vertical})
            *axis = rigid.linear() * *axis;
        return view;
    }
};

}  // namespace filigree
