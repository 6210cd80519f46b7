#include "renderer/lights/environment.hpp"

#include <span>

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

/// A guide table divides [0, 1) into this many shares. As a power of two, it scales a number exactly.
std::size_t guide_shares(std::size_t choices) {
    return std::bit_floor(choices);
}

/// Sets element k to what `pick` chooses at the start of share k. The last is for the end of the last share.
template <class T>
void fill_guide(std::span<const T> totals, std::uint32_t* guide) {
    const std::size_t shares = guide_shares(totals.size());
    std::uint32_t found = 0;
    for (std::size_t k = 0; k <= shares; ++k) {
        const double target = static_cast<double>(k) / static_cast<double>(shares) * totals.back();
        while (found + 1 < totals.size() && totals[found] <= target) ++found;
        guide[k] = found;
    }
}

/// Gives what `pick` does, but searches only one share of the totals (Chen and Asau, 1974). `share` points to
/// the guide's element for `u`.
template <class T>
std::uint32_t guided_pick(std::span<const T> totals, const std::uint32_t* share, double& u) {
    const double target = u * totals.back();
    std::uint32_t found = share[0];
    const auto steps_on = [&] {
        return static_cast<std::uint32_t>(found < share[1]) &
               static_cast<std::uint32_t>(totals[found] <= target);
    };
    // Few shares hold more than two totals, so these steps leave a branch that is easy to predict.
    found += steps_on();
    found += steps_on();
    if (steps_on() != 0) found = std::upper_bound(&totals[found], &totals[share[1]], target) - totals.data();
    const double before = found == 0 ? 0 : totals[found - 1];
    u = totals[found] > before ? std::min(almost_one, (target - before) / (totals[found] - before)) : 0.5;
    return found;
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
    std::vector<Vec2> headings;
    for (int column = 0; column < width_; ++column) {
        const double longitude = pi * (1 - (2 * column + 1.0) / width_);
        headings.emplace_back(std::cos(longitude), std::sin(longitude));
    }
    std::vector<std::array<Color, 9>> rows(height_);
    parallel_each(rows.size(), [&](std::size_t row) {
        rows[row].fill(Color::Zero());
        const auto share = static_cast<float>((row_edges_[row] - row_edges_[row + 1]) / (2 * width_));
        const double z = (row_edges_[row] + row_edges_[row + 1]) / 2, radius = std::sqrt(1 - z * z);
        for (int column = 0; column < width_; ++column) {
            const auto values = harmonics_at({radius * headings[column].x(), radius * headings[column].y(), z});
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
    const std::size_t guide_size = guide_shares(width_) + 1;
    column_guides_.resize(guide_size * height_);
    parallel_each(height_, [&](std::size_t row) {
        const Color *own = &pixels_[row * width_], *above = row > 0 ? own - width_ : own,
                    *below = row + 1 < static_cast<std::size_t>(height_) ? own + width_ : own;
        // The brightness at the top, the middle and the bottom of a texel's centre line.
        const auto levels_at = [&](int column) {
            const float middle = own[column].mean();
            return Eigen::Array3f((above[column].mean() + middle) / 2, middle,
                                  (below[column].mean() + middle) / 2);
        };
        Eigen::Array3f left = levels_at(width_ - 1), levels = levels_at(0);
        double total = 0;
        for (int column = 0; column < width_; ++column) {
            const Eigen::Array3f right = levels_at(column + 1 < width_ ? column + 1 : 0);
            const float brightest = (levels + left.max(right).max(levels)).maxCoeff() / 2;
            left = std::exchange(levels, right);
            const std::size_t texel = row * width_ + column;
            weights_[texel] = std::max(brightest - even, 0.01F * brightest);
            column_totals_[texel] = static_cast<float>(total += weights_[texel]);
        }
        fill_guide<float>(std::span(column_totals_).subspan(row * width_, width_),
                          &column_guides_[row * guide_size]);
    });
    double total = 0;
    for (std::size_t row = 0; row < static_cast<std::size_t>(height_); ++row) {
        row_totals_.push_back(total +=
                              column_totals_[(row + 1) * width_ - 1] * (row_edges_[row] - row_edges_[row + 1]));
    }
    row_guide_.resize(guide_shares(height_) + 1);
    fill_guide<double>(row_totals_, row_guide_.data());
    pdf_scale_ = total > 0 ? width_ / (2 * pi * total) : 0;
}

inline std::size_t EnvironmentMap::texel_at(float across, float down) const {
    const int column = std::min(static_cast<int>(across * static_cast<float>(width_)), width_ - 1),
              row = std::min(static_cast<int>(down * static_cast<float>(height_)), height_ - 1);
    return static_cast<std::size_t>(row) * width_ + column;
}

inline Color EnvironmentMap::lookup(float across, float down) const {
    // Texel centres lie at halves.
    const float x = across * static_cast<float>(width_) + 0.5F, y = down * static_cast<float>(height_) + 0.5F;
    const int right = std::min(static_cast<int>(x), width_), below = static_cast<int>(y);
    const float to_right = x - static_cast<float>(right), to_below = y - static_cast<float>(below);
    const auto in_row = [&](int row) -> Color {
        const Color* line = &pixels_[static_cast<std::size_t>(std::clamp(row, 0, height_ - 1)) * width_];
        return (1 - to_right) * line[right == 0 ? width_ - 1 : right - 1] +
               to_right * line[right == width_ ? 0 : right];
    };
    return (1 - to_below) * in_row(below - 1) + to_below * in_row(below);
}

// A map is larger than the nearer caches. So each step is a pass over the lanes, whose misses can overlap.
void EnvironmentMap::find_radiances(const Color& scale, const Selection& lanes, MapSamples& samples) const {
    const float half_row = 0.5F / static_cast<float>(height_);
    for (const std::size_t i : lanes) {
        __builtin_prefetch(&pixels_[texel_at(samples.across[i], std::max(samples.down[i] - half_row, 0.0F))]);
        __builtin_prefetch(&pixels_[texel_at(samples.across[i], samples.down[i] + half_row)]);
    }
    for (const std::size_t i : lanes)
        samples.radiance.set(i, scale * lookup(samples.across[i], samples.down[i]));
}

void EnvironmentMap::along(const MapPose& pose, const Selection& lanes, const Column<Vec3>& directions,
                           MapSamples& samples) const {
    find_map_places(pose, lanes, directions, samples);
    for (const std::size_t i : lanes) samples.pdf.set(i, pdf(texel_at(samples.across[i], samples.down[i])));
    find_radiances(pose.scale, lanes, samples);
}

void EnvironmentMap::sample(const MapPose& pose, const Selection& lanes, MapSamples& samples) const {
    const std::size_t guide_size = guide_shares(width_) + 1;
    const auto across_shares = static_cast<double>(guide_size - 1),
               down_shares = static_cast<double>(row_guide_.size() - 1);
    Column<double> heights;
    Column<std::size_t> starts;
    Column<const std::uint32_t*> shares;
    for (const std::size_t i : lanes) {
        double v = samples.v[i];
        const std::size_t row =
            guided_pick<double>(row_totals_, &row_guide_[static_cast<int>(v * down_shares)], v);
        heights.set(i, row_edges_[row] + v * (row_edges_[row + 1] - row_edges_[row]));
        starts.set(i, row * width_);
        shares.set(i, &column_guides_[row * guide_size + static_cast<int>(samples.u[i] * across_shares)]);
        __builtin_prefetch(shares[i]);
    }
    for (const std::size_t i : lanes) {
        __builtin_prefetch(&column_totals_[starts[i] + *shares[i]]);
        __builtin_prefetch(&weights_[starts[i] + *shares[i]]);
    }
    const double column_width = 1.0 / width_;
    for (const std::size_t i : lanes) {
        double u = samples.u[i];
        const std::uint32_t column =
            guided_pick(std::span(column_totals_).subspan(starts[i], width_), shares[i], u);
        samples.across.set(i, static_cast<float>((column + u) * column_width));
        samples.pdf.set(i, pdf(starts[i] + column));
    }
    find_map_directions(pose, lanes, heights, samples);
    find_radiances(pose.scale, lanes, samples);
}

Color EnvironmentMap::ambient(const Vec3& normal) const {
    // Convolving with a cosine scales the three orders by 1, 2/3 and 1/4 (Ramamoorthi and Hanrahan, 2001).
    const auto values = harmonics_at(normal);
    Color sum = Color::Zero();
    for (std::size_t k = 0; k < values.size(); ++k)
        sum += (k == 0 ? 1.0F : k < 4 ? 2.0F / 3 : 0.25F) * values[k] * harmonics_[k];
    return sum.max(0.0F);
}

LightSample EnvironmentLight::along(const Vec3& direction) const {
    Selection first;
    first.add(0);
    Column<Vec3> directions;
    directions.fill(0, widest_pack, direction);
    MapSamples samples;
    along(first, directions, samples);
    return {samples.radiance[0], samples.pdf[0]};
}

}  // namespace filigree
