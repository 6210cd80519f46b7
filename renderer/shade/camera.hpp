// Turns a place in the picture into a ray.
#pragma once

#include "primitives/simd/vector3.hpp"
#include "renderer/accel/ray.hpp"
#include "renderer/image/image_settings.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

/// The pixel filter is importance-sampled, so each sample counts for its own pixel alone, with weight 1.
class Camera {
public:
    static constexpr int filter_steps = 256;

    /// What the kernels need beside the view.
    struct Optics {
        Vec3 aside;  ///< The view's shift, in the world.
        double pixel, inverse_focus;
        double climb;  ///< How far along the view a ray must go to rise by 1.
        float detail_range;
        /// The quantiles of the pixel filter along one axis, as offsets from the pixel's corner. It is empty
        /// for the box filter.
        std::vector<float> quantiles;
    };

    /// `varies_detail` gives each path its own Ray::detail.
    Camera(const View& view, Filter filter, bool varies_detail);

    Ray centre_ray(int x, int y) const { return ray_through({x + 0.5, y + 0.5}); }
    /// The ray through a place in the picture, in pixels from its top left, and through the middle of the lens.
    Ray ray_through(const Vec2& place) const;
    const View& view() const { return view_; }
    const Optics& optics() const { return optics_; }
    /// Changes the resolution, and keeps the vertical field of view.
    void resize(const std::array<int, 2>& size) {
        view_.size = size;
        optics_.pixel = view_.pixel_size(1);
    }

private:
    View view_;
    Optics optics_;
};

}  // namespace filigree

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

struct RayPack {
    Double3 origin, direction;
};

/// `place` is in pixels from the picture's top left, and `lens` is null or a point of the unit disc.
FILIGREE_INLINE RayPack rays_through(const Camera& camera, Vector2<Double> place, const Float2* lens) {
    const View& view = camera.view();
    const Camera::Optics& optics = camera.optics();
    const Double3 right = splat<Double>(view.right), up = splat<Double>(view.up),
                  forward = splat<Double>(view.forward);
    const Double3 across = (optics.pixel * (place.x - 0.5 * view.size[0])) * right +
                           (optics.pixel * (0.5 * view.size[1] - place.y)) * up + splat<Double>(optics.aside);
    Double3 origin = splat<Double>(view.position), direction = forward;
    if (!view.orthographic) {
        direction = direction + across;
    } else {
        origin = origin + across;
    }
    if (lens != nullptr) {
        const Double3 shift = view.lens_radius * (to<double>(lens->x) * right + to<double>(lens->y) * up);
        origin = origin + shift;
        direction = direction - optics.inverse_focus * shift;
    }
    return {origin + (max(view.ground - origin.z, 0) * optics.climb) * forward, unit(direction)};
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
