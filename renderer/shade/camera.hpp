// Turns a pixel and a sample into a ray.
#pragma once

#include "renderer/accel/ray.hpp"
#include "renderer/image/image_settings.hpp"
#include "renderer/sampling/sampler.hpp"
#include "renderer/sampling/warp.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

/// The pixel filter is importance-sampled, so each sample counts for its own pixel alone, with weight 1.
class Camera {
public:
    /// `varies_detail` gives each path its own Ray::detail.
    Camera(const View& view, Filter filter, bool varies_detail);

    /// `corner` is the pixel's top left. `HasLens` says whether the view has a lens, for depth of field.
    template <bool HasLens>
    Ray sample_ray(const Vec2& corner, const Sampler& sampler) const {
        const Vec2 u = sampler.two(Dimension(Dimension::pixel));
        const Vec2 lens = HasLens ? square_to_disc(sampler.two(Dimension(Dimension::lens))) : Vec2(0, 0);
        Ray ray = through(corner.x() + offset(u.x()), corner.y() + offset(u.y()), lens);
        ray.detail = detail_range_ * static_cast<float>(sampler.one(Dimension(Dimension::detail)));
        return ray;
    }

    Ray centre_ray(int x, int y) const { return through(x + 0.5, y + 0.5, Vec2::Zero()); }
    /// The ray through a place in the picture, in pixels from its top left, and through the middle of the lens.
    Ray ray_through(const Vec2& place) const { return through(place.x(), place.y(), Vec2::Zero()); }
    const View& view() const { return view_; }
    /// Changes the resolution, and keeps the vertical field of view.
    void resize(const std::array<int, 2>& size) {
        view_.size = size;
        pixel_ = view_.pixel_size(1);
    }

private:
    static constexpr int filter_steps = 256;

    /// Samples the pixel filter along one axis. Returns the offset from the pixel's corner, in pixels.
    double offset(double u) const {
        const double place = u * filter_steps;
        const int below = static_cast<int>(place);
        return inverse_cdf_[below] + (place - below) * (inverse_cdf_[below + 1] - inverse_cdf_[below]);
    }

    Ray through(double x, double y, const Vec2& lens) const {
        const Vec3 across =
            pixel_ * ((x - 0.5 * view_.size[0]) * view_.right + (0.5 * view_.size[1] - y) * view_.up) + aside_;
        const Vec3 shift = view_.lens_radius * (lens.x() * view_.right + lens.y() * view_.up);
        const Vec3 direction = view_.forward + perspective_ * across - shift * inverse_focus_;
        const Vec3 origin = view_.position + (shift + (1 - perspective_) * across);
        const double sunk = std::max(view_.ground - origin.z(), 0.0);
        return {origin + sunk * climb_ * view_.forward, direction * (1 / direction.norm())};
    }

    View view_;
    Vec3 aside_;  // The view's shift, in the world.
    double pixel_, inverse_focus_;
    double perspective_;  // 1, or 0 for an orthographic view.
    double climb_;        // How far along the view a ray must go to rise by 1.
    float detail_range_;
    std::array<double, filter_steps + 1> inverse_cdf_{};
};

}  // namespace filigree
