#include "renderer/lights/environment.hpp"

#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

/// The real spherical harmonics up to order 2, each scaled to a mean square of 1.
std::array<float, 9> harmonics_at(const Vec3& direction) {
    const Eigen::Vector3f d = direction.cast<float>();
    const float a = std::sqrt(3.0F);
    const float b = std::sqrt(15.0F);
    return {1,
            a * d.x(),
            a * d.y(),
            a * d.z(),
            b * d.x() * d.y(),
            b * d.y() * d.z(),
            b * d.x() * d.z(),
            std::sqrt(1.25F) * (3 * square(d.z()) - 1),
            b / 2 * (square(d.x()) - square(d.y()))};
}

/// `across` runs from 0 at the picture's left edge to 1 at its right.
Vec3 direction_at(double across, double z) {
    const auto longitude = static_cast<float>(pi * (1 - 2 * across));
    const Vec2 level =
        Vec2(std::cos(longitude), std::sin(longitude)).normalized() * std::sqrt(std::max(1 - z * z, 0.0));
    return {level.x(), level.y(), z};
}

}  // namespace

EnvironmentMap::EnvironmentMap(int width, int height, std::vector<Color> pixels)
    : width_(width), height_(height), pixels_(std::move(pixels)) {
    for (Color& pixel : pixels_) pixel = pixel.isFinite().select(pixel.max(0.0F), 0.0F);
    for (int row = 0; row <= height; ++row) row_edges_.push_back(std::cos(pi * row / height));
    find_harmonics();
    find_weights();
}

void EnvironmentMap::find_harmonics() {
    std::vector<std::array<Color, 9>> rows(height_);
    parallel_each(rows.size(), [&](std::size_t row) {
        rows[row].fill(Color::Zero());
        const auto share = static_cast<float>((row_edges_[row] - row_edges_[row + 1]) / (2 * width_));
        for (int column = 0; column < width_; ++column) {
            const auto values = harmonics_at(
                direction_at((column + 0.5) / width_, (row_edges_[row] + row_edges_[row + 1]) / 2));
            for (std::size_t k = 0; k < values.size(); ++k)
                rows[row][k] += share * values[k] * pixels_[row * width_ + column];
        }
    });
    harmonics_.fill(Color::Zero());
    for (const auto& row : rows) {
        for (std::size_t k = 0; k < row.size(); ++k) harmonics_[k] += row[k];
    }
}

void EnvironmentMap::find_weights() {
    // BSDF sampling finds the uniform part of the sky well, so most of the mean is subtracted, and light
    // samples go to what is brighter (MIS compensation; Karlík et al., 2019). A texel's weight comes from the
    // brightest value that interpolation gives within it.
    const float even = 0.8F * mean().mean();
    weights_.resize(pixels_.size());
    column_totals_.resize(pixels_.size());
    parallel_each(height_, [&](std::size_t row) {
        double total = 0;
        for (int column = 0; column < width_; ++column) {
            float brightest = 0;
            for (const double x : {0.0, 0.5, 1.0}) {
                for (const double y : {0.0, 0.5, 1.0})
                    brightest = std::max(brightest, lookup(column + x, static_cast<double>(row) + y).mean());
            }
            const std::size_t texel = row * width_ + column;
            weights_[texel] = std::max(brightest - even, 0.01F * brightest);
            column_totals_[texel] = static_cast<float>(total += weights_[texel]);
        }
    });
    double total = 0;
    for (std::size_t row = 0; row < static_cast<std::size_t>(height_); ++row) {
        row_totals_.push_back(total +=
                              column_totals_[(row + 1) * width_ - 1] * (row_edges_[row] - row_edges_[row + 1]));
    }
    pdf_scale_ = total > 0 ? width_ / (2 * pi * total) : 0;
}

Color EnvironmentMap::lookup(double x, double y) const {
    // Texel centres lie at halves.
    const Vec2 shifted(x + 0.5, y + 0.5);
    const int right = static_cast<int>(shifted.x());
    const int below = static_cast<int>(shifted.y());
    const auto across = static_cast<float>(shifted.x() - right);
    const auto down = static_cast<float>(shifted.y() - below);
    const auto in_row = [&](int row) -> Color {
        const Color* line = &pixels_[static_cast<std::size_t>(std::clamp(row, 0, height_ - 1)) * width_];
        return (1 - across) * line[right == 0 ? width_ - 1 : right - 1] +
               across * line[right >= width_ ? 0 : right];
    };
    return (1 - down) * in_row(below - 1) + down * in_row(below);
}

LightSample EnvironmentMap::along(const Vec3& direction) const {
    const Eigen::Vector3f d = direction.cast<float>();
    const double x = std::clamp(0.5 - std::atan2(d.y(), d.x()) / (2 * pi), 0.0, almost_one) * width_;
    const double y = std::min(std::acos(std::clamp(d.z(), -1.0F, 1.0F)) / pi, almost_one) * height_;
    return {lookup(x, y),
            pdf(std::min(static_cast<int>(x), width_ - 1), std::min(static_cast<int>(y), height_ - 1))};
}

LightSample EnvironmentMap::sample(Vec2 u) const {
    const auto row = static_cast<int>(pick(row_totals_.begin(), row_totals_.end(), u.y()));
    const auto line = column_totals_.begin() + static_cast<std::ptrdiff_t>(row) * width_;
    const auto column = static_cast<int>(pick(line, line + width_, u.x()));
    const double z = row_edges_[row] + u.y() * (row_edges_[row + 1] - row_edges_[row]);
    const double y = std::min(std::acos(static_cast<float>(z)) / pi, 1.0) * height_;
    return {lookup(column + u.x(), y), pdf(column, row), direction_at((column + u.x()) / width_, z)};
}

Color EnvironmentMap::ambient(const Vec3& normal) const {
    // Convolving with a cosine scales the three orders by 1, 2/3 and 1/4 (Ramamoorthi and Hanrahan, 2001).
    const auto values = harmonics_at(normal);
    Color sum = Color::Zero();
    for (std::size_t k = 0; k < values.size(); ++k)
        sum += (k == 0 ? 1.0F : k < 4 ? 2.0F / 3 : 0.25F) * values[k] * harmonics_[k];
    return sum.max(0.0F);
}

}  // namespace filigree
