#include "renderer/film/denoise.hpp"

#include <array>

#include "primitives/base/parallel.hpp"
#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

constexpr int half_window = 7;
constexpr int lanes = 16;
constexpr int border = denoise_reach;
constexpr int block_side = 64;
constexpr int padded_side = block_side + 2 * border;

/// A pixel's numbers: the fit's inputs (1, x, y, albedo, normal), then its outputs (RGBA, brightness), and
/// variance.
using Record = std::array<float, lanes>;
constexpr int inputs = 9;
constexpr int at_color = 9;
constexpr int at_brightness = 13;
constexpr int at_variance = 14;

/// A copy of one block of the film with its border, mirrored where the film ends.
class Block {
public:
    Block(const Film& film, int left, int top) : records_(area), brightness_(area), variance_(area) {
        const Rect& window = film.window();
        const auto mirrored = [](int at, int first, int size) {
            const int folded = std::abs(at - first);
            return first + std::max(folded < size ? folded : 2 * size - 2 - folded, 0);
        };
        for (int i = 0; i < area; ++i) {
            const float* pixel = film.pixel(mirrored(left - border + i % padded_side, window.x, window.width),
                                            mirrored(top - border + i / padded_side, window.y, window.height));
            Record& record = records_[i] = {};
            std::copy_n(pixel + film.layout().albedo, 3, &record[3]);
            std::copy_n(pixel + film.layout().normal, 3, &record[6]);
            std::copy_n(pixel, 4, &record[at_color]);
            record[at_brightness] = brightness_[i] = film.brightness(pixel);
            record[at_variance] = pixel[FilmLayout::spread] / std::max(pixel[FilmLayout::samples], 1.0F);
        }
        // One pixel's estimate of its variance is itself too noisy to use.
        for (int i = padded_side + 1; i < area - padded_side - 1; ++i) {
            for (const int offset : around) variance_[i] += records_[i + offset][at_variance] / 9;
        }
    }

    FILIGREE_WIDE std::array<float, 4> filtered(int x, int y) const {
        const int centre = (y + border) * padded_side + x + border;
        const Record& own = records_[centre];
        // Sums over the window of weight × input × record, with each record taken relative to the centre's.
        std::array<Record, inputs> sums{};
        float brightness_squares = 0;
        for (int dy = -half_window; dy <= half_window; ++dy) {
            const int row = centre + dy * padded_side - half_window;
            const Record weights = likeness(centre, row, dy);
            for (int k = 0; k <= 2 * half_window; ++k) {
                if (weights[k] <= 0) continue;
                Record relative;
                for (int j = 0; j < lanes; ++j)
                    relative[j] =
                        records_[row + k][j] - own[j] + positions[k][0][j] + positions[dy + half_window][1][j];
                for (int i = 0; i < inputs; ++i) {
                    for (int j = 0; j < lanes; ++j) sums[i][j] += weights[k] * relative[i] * relative[j];
                }
                brightness_squares += weights[k] * square(relative[at_brightness]);
            }
        }
        const float total = sums[0][0];
        const float noise = (own[at_variance] + sums[0][at_variance] / total + variance_[centre]) / 2;
        const float unexplained = (brightness_squares - solve(sums)) / total;
        const float detail =
            std::clamp(1 - noise_allowance * noise / std::max(unexplained, 1e-30F), 0.0F, 1.0F);
        std::array<float, 4> result{};
        for (int c = 0; c < 4; ++c) {
            const float change = (1 - detail) * sums[0][at_color + c];
            result[c] = std::max(own[at_color + c] + (std::isfinite(change) && noise > 0 ? change : 0), 0.0F);
        }
        result[3] = std::min(result[3], 1.0F);
        return result;
    }

private:
    static constexpr int area = padded_side * padded_side;
    static constexpr std::array around{-padded_side - 1, -padded_side, -padded_side + 1, -1, 0, 1,
                                       padded_side - 1,  padded_side,  padded_side + 1};
    static constexpr float noise_allowance = 1.0F;
    static constexpr float tolerance = 1.0F;
    static constexpr float ridge = 1e-3F;

    /// The constant and x of a column of the window, and the y of a row, as Records to add.
    static constexpr auto positions = [] {
        std::array<std::array<Record, 2>, lanes> table{};
        for (int k = 0; k < lanes; ++k) {
            table[k][0][0] = 1;
            table[k][0][1] = table[k][1][2] = static_cast<float>(k - half_window) / half_window;
        }
        return table;
    }();

    /// The weights of one row of the window: by nearness, and by how 3 × 3 patches differ beyond their noise.
    Record likeness(int centre, int row, int dy) const {
        Record distance{};
        for (const int offset : around) {
            const float value = brightness_[centre + offset];
            const float variance = variance_[centre + offset];
            for (int k = 0; k < lanes; ++k) {
                const float both = variance + variance_[row + offset + k];
                distance[k] +=
                    (square(value - brightness_[row + offset + k]) - both) / (1e-12F + 9 * tolerance * both);
            }
        }
        Record weights;
        for (int k = 0; k < lanes; ++k) {
            const float nearness =
                1 - static_cast<float>(square(k - half_window) + square(dy)) / square(half_window + 1.0F);
            weights[k] = nearness * std::abs(nearness) / square(1 + (distance[k] > 0 ? distance[k] : 0));
        }
        return weights;
    }

    /// Gaussian elimination of all inputs but the constant, which leaves the fit at the centre in row 0.
    /// Returns how much of the brightness's sum of squares the fit explains.
    static float solve(std::array<Record, inputs>& sums) {
        const float stiffness = ridge * sums[0][0] + 0.01F;
        float explained = 0;
        for (int i = inputs - 1; i >= 0; --i) {
            const float inverse = 1 / (sums[i][i] + (i > 0 ? stiffness : 0));
            explained += square(sums[i][at_brightness]) * inverse;
            for (int k = 0; k < i; ++k) {
                const float factor = sums[k][i] * inverse;
                for (int j = 0; j < lanes; ++j) sums[k][j] -= factor * sums[i][j];
            }
            if (i == 0) {
                for (float& value : sums[0]) value *= inverse;
            }
        }
        return explained;
    }

    std::vector<Record> records_;
    std::vector<float> brightness_, variance_;
};

}  // namespace

void denoise(Film& film, Cancel cancel) {
    // A band's result is held back until the next band has read its border, so the film needs no second copy.
    const Rect& window = film.window();
    std::vector<std::array<float, 4>> band(static_cast<std::size_t>(block_side) * window.width);
    std::vector<std::array<float, 4>> previous = band;
    const auto rows_from = [&](int top) { return top < 0 ? 0 : std::min(block_side, window.height - top); };
    for (int top = 0; top - block_side < window.height; top += block_side) {
        cancel.throw_if_requested();
        parallel_each(rows_from(top) > 0 ? (window.width + block_side - 1) / block_side : 0,
                      [&](std::size_t column) {
                          const int left = static_cast<int>(column) * block_side;
                          const Block block(film, window.x + left, window.y + top);
                          for (int y = 0; y < rows_from(top); ++y) {
                              for (int x = left; x < std::min(left + block_side, window.width); ++x)
                                  band[y * window.width + x] = block.filtered(x - left, y);
                          }
                      });
        for (int y = 0; y < rows_from(top - block_side); ++y) {
            for (int x = 0; x < window.width; ++x)
                std::ranges::copy(previous[y * window.width + x],
                                  film.pixel(window.x + x, window.y + top - block_side + y));
        }
        std::swap(band, previous);
    }
}

}  // namespace filigree
