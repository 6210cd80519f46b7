#include "renderer/shade/camera.hpp"

namespace filigree {
namespace {

// In pixels: wide enough to calm the moiré of regular points, and narrow enough to stay crisp in print.
constexpr double gaussian_deviation = 0.45;
constexpr double gaussian_radius = 1.5;

double gaussian_quantile(double share) {
    const auto mass = [](double x) { return std::erf(x / (gaussian_deviation * std::numbers::sqrt2)); };
    double low = -gaussian_radius;
    double high = gaussian_radius;
    for (int step = 0; step < 32; ++step) {
        const double middle = (low + high) / 2;
        (mass(middle) < (2 * share - 1) * mass(gaussian_radius) ? low : high) = middle;
    }
    return low;
}

}  // namespace

Camera::Camera(const View& view, Filter filter, bool varies_detail)
    : view_(view),
      optics_{.aside = view.shift.x() * view.right + view.shift.y() * view.up,
              .pixel = view.pixel_size(1),
              .inverse_focus = 1 / view.focus,
              .climb = std::abs(view.forward.z()) > 1e-9 ? 1 / view.forward.z() : 0,
              .detail_range = varies_detail ? 1 - 0x1p-23F : 0,
              .quantiles = {}} {
    for (int i = 0; filter != Filter::box && i <= filter_steps; ++i)
        optics_.quantiles.push_back(
            static_cast<float>(0.5 + gaussian_quantile(static_cast<double>(i) / filter_steps)));
}

Ray Camera::ray_through(const Vec2& place) const {
    const auto [origin, direction] = plain::rays_through(*this, {place.x(), place.y()}, nullptr);
    return {first_lane(origin), first_lane(direction)};
}

}  // namespace filigree
