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
      aside_(view.shift.x() * view.right + view.shift.y() * view.up),
      pixel_(view.pixel_size(1)),
      inverse_focus_(1 / view.focus),
      perspective_(view.orthographic ? 0 : 1),
      climb_(std::abs(view.forward.z()) > 1e-9 ? 1 / view.forward.z() : 0),
      detail_range_(varies_detail ? 1 - 0x1p-23F : 0) {
    for (int i = 0; i <= filter_steps; ++i) {
        const double share = static_cast<double>(i) / filter_steps;
        inverse_cdf_[i] = filter == Filter::box ? share : 0.5 + gaussian_quantile(share);
    }
}

}  // namespace filigree
