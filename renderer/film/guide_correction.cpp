#include "renderer/film/guide_correction.hpp"

namespace filigree {

GuideCorrection::Guides GuideCorrection::guides_of(const float* pixel) const {
    const float *albedo = pixel + film_.layout().albedo, *normal = pixel + film_.layout().normal;
    return {albedo[0], albedo[1], albedo[2], normal[0], normal[1], normal[2]};
}

void GuideCorrection::add(const Round& round, const Samples& samples, Lanes lanes) {
    float* pixel = film_.pixel(round.x, round.y);
    const Lanes half{lanes.first, lanes.first + round.count / 2};
    const RoundLight light = sum_light(samples, samples.light, half, scene_.image, film_);
    const std::array<float, 4> direct = sum_light(samples, samples.direct, lanes, scene_.image, film_).mean,
                               early_direct =
                                   sum_light(samples, samples.direct, half, scene_.image, film_).mean;
    const RoundGuides seen = mean_guides(samples, half);
    const Vec3 normal = scene_.spin * seen.normal.cast<double>();
    const Guides own = guides_of(pixel);
    const Guides guides =
        Guides(seen.albedo[0], seen.albedo[1], seen.albedo[2], normal[0], normal[1], normal[2]) - own;
    const double whole_change = film_.brightness(light.mean.data()) - film_.brightness(pixel);
    Eigen::Matrix<double, 1, 5> change;
    for (int c = 0; c < 4; ++c) change[c] = (light.mean[c] - early_direct[c]) - (pixel[c] - direct[c]);
    change[4] = whole_change - (film_.brightness(early_direct.data()) - film_.brightness(direct.data()));
    guide_products_ += guides.lazyProduct(guides.transpose());
    light_products_ += guides.lazyProduct(change);
    brightness_squares_ += square(whole_change);
    indirect_squares_ += square(change[4]);
    const auto count = static_cast<double>(half.end - half.first);
    const double variance =
        std::max(light.squares / count - square((light.halves[0] + light.halves[1]) / count), 0.0);
    noted_.push_back({pixel, own, direct, std::sqrt(variance / round.count + square(whole_change))});
}

void GuideCorrection::extend(const Round& round, const Samples& samples, Lanes lanes) {
    const Noted& noted = noted_[extended_++];
    const RoundLight more = sum_light(samples, samples.direct, lanes, scene_.image, film_);
    const float share = static_cast<float>(round.count) / static_cast<float>(round.first + round.count);
    for (int c = 0; c < 4; ++c) noted.pixel[c] += share * (more.mean[c] - noted.direct[c]);
}

Eigen::Matrix<double, 6, 5> GuideCorrection::fit_slopes() const {
    // A fit to few pixels is mostly noise itself, so it is shrunk.
    constexpr double few_pixels = 12;
    const auto count = static_cast<double>(noted_.size());
    if (count < few_pixels) return Eigen::Matrix<double, 6, 5>::Zero();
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
    if (!slopes.allFinite()) slopes.setZero();
    return slopes;
}

void GuideCorrection::apply() {
    if (noted_.empty()) return;
    const Eigen::Matrix<double, 6, 5> slopes = fit_slopes();
    const double left = indirect_squares_ - slopes.col(4).dot(light_products_.col(4));
    const double explained =
        left < brightness_squares_ ? 1 - std::max(left, 0.0) / (brightness_squares_ + 1e-300) : 0;
    for (const auto& [pixel, before, direct, deviation] : noted_) {
        const Eigen::Matrix<double, 1, 5> change = (guides_of(pixel) - before).transpose().lazyProduct(slopes);
        // A tile may hold both light and shadow, so no pixel moves by more than its own error.
        const double share = std::min(deviation / (std::abs(change[4]) + 1e-30), 1.0);
        for (int c = 0; c < 4; ++c) pixel[c] = std::max(static_cast<float>(pixel[c] + share * change[c]), 0.0F);
        pixel[FilmLayout::alpha] = std::min(pixel[FilmLayout::alpha], 1.0F);
        // The extra samples' own noise remains, which is about half of what they explain.
        pixel[FilmLayout::spread] *= static_cast<float>(1 - explained / 2);
    }
}

}  // namespace filigree
