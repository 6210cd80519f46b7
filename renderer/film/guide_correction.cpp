#include "renderer/film/guide_correction.hpp"

namespace filigree {

GuideCorrection::Guides GuideCorrection::guides_of(const float* pixel) const {
    const float *albedo = pixel + film_.layout().albedo, *normal = pixel + film_.layout().normal;
    return {albedo[0], albedo[1], albedo[2], normal[0], normal[1], normal[2]};
}

void GuideCorrection::add(const Round& round, const Samples& samples, Lanes lanes) {
    if (round.count < 2) return;
    float* pixel = film_.pixel(round.x, round.y);
    const Lanes half{lanes.first, lanes.first + round.count / 2};
    const RoundLight light = sum_light(samples, half, scene_.image, film_);
    const RoundGuides seen = mean_guides(samples, half);
    const Vec3 normal = scene_.spin * seen.normal.cast<double>();
    const Guides own = guides_of(pixel);
    const Guides guides =
        Guides(seen.albedo[0], seen.albedo[1], seen.albedo[2], normal[0], normal[1], normal[2]) - own;
    Eigen::Matrix<double, 1, 5> change;
    for (int c = 0; c < 4; ++c) change[c] = light.mean[c] - pixel[c];
    change[4] = film_.brightness(light.mean.data()) - film_.brightness(pixel);
    guide_products_ += guides.lazyProduct(guides.transpose());
    light_products_ += guides.lazyProduct(change);
    brightness_squares_ += square(change[4]);
    const auto count = static_cast<double>(half.end - half.first);
    const double variance =
        std::max(light.squares / count - square((light.halves[0] + light.halves[1]) / count), 0.0);
    noted_.push_back({pixel, own, std::sqrt(variance / round.count + square(change[4]))});
}

void GuideCorrection::apply() {
    // A fit to few pixels is mostly noise itself, so it is shrunk.
    constexpr double few_pixels = 12;
    const auto count = static_cast<double>(noted_.size());
    if (count < few_pixels || !(brightness_squares_ > 0)) return;
    // Gauss-Jordan elimination needs no pivoting, as the matrix is positive definite.
    Eigen::Matrix<double, 6, 6> matrix = guide_products_;
    matrix.diagonal().array() += 1e-3 * matrix.trace() + 1e-12;
    Eigen::Matrix<double, 6, 5> slopes = light_products_ * (count / (count + few_pixels));
    for (int i = 0; i < 6; ++i) {
        for (int k = 0; k < 6; ++k) {
            if (k == i) continue;
            const double factor = matrix(k, i) / matrix(i, i);
            slopes.row(k) -= factor * slopes.row(i);
            matrix.row(k) -= factor * matrix.row(i);
        }
    }
    for (int i = 0; i < 6; ++i) slopes.row(i) /= matrix(i, i);
    if (!slopes.allFinite()) return;
    const double explained =
        std::clamp(slopes.col(4).dot(light_products_.col(4)) / brightness_squares_, 0.0, 1.0);
    for (const auto& [pixel, before, deviation] : noted_) {
        const Eigen::Matrix<double, 1, 5> change = (guides_of(pixel) - before).transpose().lazyProduct(slopes);
        // A tile may hold both light and shadow, so no pixel moves by more than its own error.
        const double share = std::min(deviation / (std::abs(change[4]) + 1e-30), 1.0);
        for (int c = 0; c < 4; ++c) pixel[c] = std::max(static_cast<float>(pixel[c] + share * change[c]), 0.0F);
        pixel[FilmLayout::alpha] = std::min(pixel[FilmLayout::alpha], 1.0F);
        // The guides' own noise remains, which is about half of what they explain.
        pixel[FilmLayout::spread] *= static_cast<float>(1 - share * explained / 2);
    }
}

}  // namespace filigree
