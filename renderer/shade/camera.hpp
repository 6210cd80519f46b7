// Turns a pixel and a sample into a ray.
#pragma once

#include "renderer/scene/view.hpp"
#include "renderer/shade/sampler.hpp"
#include "renderer/shade/warp.hpp"
#include "renderer/trace/ray.hpp"

namespace filigree {

/// The Sampler's dimensions that the camera uses, and the first that it leaves to the integrator.
enum CameraDimension : std::uint32_t { lens_dimension, detail_dimension, first_path_dimension };

/// The pixel filter is importance-sampled, so each sample counts for its own pixel alone, with weight 1.
class Camera {
public:
    /// `varies_detail` gives each path its own Ray::detail.
    Camera(const View& view, Filter filter, bool varies_detail);

    Ray sample_ray(int x, int y, const Sampler& sampler) const {
        const Vec2 u = sampler.in_pixel();
        const Vec2 lens = view_.lens_radius > 0 ? square_to_disc(sampler.two(lens_dimension)) : Vec2::Zero();
        Ray ray = through(x + offset(u.x()), y + offset(u.y()), lens);
        if (varies_detail_) ray.detail = static_cast<float>(sampler.one(detail_dimension));
        return ray;
    }

    Ray centre_ray(int x, int y) const { return through(x + 0.5, y + 0.5, Vec2::Zero()); }
    const View& view() const { return view_; }

private:
    static constexpr int filter_steps = 256;

    /// From the pixel's corner.
    double offset(double u) const {
        const double place = u * filter_steps;
        const int below = static_cast<int>(place);
        return inverse_cdf_[below] + (place - below) * (inverse_cdf_[below + 1] - inverse_cdf_[below]);
    }

    Ray through(double x, double y, const Vec2& lens) const {
        const Vec3 across =
            pixel_ * ((x - 0.5 * view_.size[0]) * view_.right + (0.5 * view_.size[1] - y) * view_.up);
        const Vec3 shift = view_.lens_radius * (lens.x() * view_.right + lens.y() * view_.up);
        const Vec3 direction =
            (view_.orthographic ? view_.forward : Vec3(view_.forward + across)) - shift * inverse_focus_;
        return {view_.position + (view_.orthographic ? Vec3(shift + across) : shift),
                direction * (1 / direction.norm())};
    }

    View view_;
    double pixel_, inverse_focus_;
    bool varies_detail_;
    std::array<double, filter_steps + 1> inverse_cdf_{};
};

}  // namespace filigree
