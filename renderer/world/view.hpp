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

    /// A point's place in pixels from the picture's top left, and its depth along the view. The place means
    /// nothing unless the depth is positive.
    Vec3 project(const Vec3& point) const {
        const Vec3 offset = point - position;
        const double depth = offset.dot(forward);
        const Vec2 place = Vec2(offset.dot(right), -offset.dot(up)) / pixel_size(depth) + middle();
        return {place.x(), place.y(), depth};
    }
    /// The inverse of `project`.
    Vec3 unproject(const Vec2& place, double depth) const {
        const Vec2 across = (place - middle()) * pixel_size(depth);
        return position + depth * forward + across.x() * right - across.y() * up;
    }
    /// Where the optical axis meets the picture, in pixels.
    Vec2 middle() const { return Vec2(size[0], size[1]) / 2 + Vec2(-shift.x(), shift.y()) / pixel_size(1); }

    View moved(const Affine& rigid) const {
        View view = *this;
        view.position = rigid * position;
        for (Vec3* axis : {&view.right, &view.up, &view.forward, &view.vertical})
            *axis = rigid.linear() * *axis;
        return view;
    }
};

}  // namespace filigree
