#include "renderer/film/denoise.hpp"

#include <array>

#include "primitives/base/parallel.hpp"
#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

constexpr int half_window = 7;
constexpr int border = denoise_reach;
constexpr int block_side = 64;
constexpr int padded_side = block_side + 2 * border;

/// Eight floats in a register, or in two without AVX. They may lie at any float's address. Clang lowers
/// the alignment only in a typedef.
typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));  // NOLINT(modernize-use-using)

/// Views eight floats as an Eight. It returns a pointer because Clang takes a reference to be fully aligned.
const Eight* eight_at(const float* values) {
    return reinterpret_cast<const Eight*>(values);
}

constexpr int inputs = 8, channels = 4;
constexpr int at_brightness = 4, at_variance = 5;

struct alignas(64) Record {
    std::array<float, inputs> guides;  ///< The fit's inputs: x, y, albedo and normal.
    std::array<float, 8> light;        ///< The fit's outputs, RGBA and brightness, and then the variance.
};

/// Weighted sums for the least-squares fit over a window of pixels. Each value has had the centre pixel's
/// subtracted from it.
struct Moments {
    float weight = 0;
    Eight guides{}, light{}, light_squares{};
    /// The sums of the guides times each guide, and times each output.
    Eight by_guide[inputs]{}, by_light[at_brightness + 1]{};
};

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
            const int x = i % padded_side, y = i / padded_side;
            const float* pixel = film.pixel(mirrored(left - border + x, window.x, window.width),
                                            mirrored(top - border + y, window.y, window.height));
            // Positions are in eighths, which floats hold exactly, so a pixel's result does not depend on its
            // place in the block.
            Record& record = records_[i] = {{static_cast<float>(x) / 8, static_cast<float>(y) / 8}, {}};
            std::copy_n(pixel + film.layout().albedo, 3, &record.guides[2]);
            std::copy_n(pixel + film.layout().normal, 3, &record.guides[5]);
            std::copy_n(pixel, channels, record.light.begin());
            record.light[at_brightness] = brightness_[i] = film.brightness(pixel);
            record.light[at_variance] = pixel[FilmLayout::spread] / std::max(pixel[FilmLayout::samples], 1.0F);
        }
        // One pixel's estimate of its variance is itself too noisy to use.
        for (int i = padded_side + 1; i < area - padded_side - 1; ++i) {
            for (const int offset : around) variance_[i] += records_[i + offset].light[at_variance] / 9;
        }
        for (int i = padded_side + 1; i < area - padded_side - 1; ++i) {
            for (const int offset : around) patch_variance_[i] += variance_[i + offset];
        }
        count_edges();
    }

    FILIGREE_MULTIVERSION std::array<float, channels> filtered(int x, int y) const {
        const int centre = (y + border) * padded_side + x + border;
        const std::array<float, 8>& own = records_[centre].light;
        std::array<float, channels> result{own[0], own[1], own[2], own[3]};
        if (patch_variance_[centre] == 0) return result;
        Moments sums;
        Weights weights;
        weigh(centre, weights);
        is_even(centre) ? add_even_window(centre, weights, sums) : add_window(centre, weights, sums);
        const float noise = (own[at_variance] + sums.light[at_variance] / sums.weight + variance_[centre]) / 2;
        std::array<float, at_brightness + 1> changes{};
        const float unexplained = solve(sums, changes) / sums.weight;
        const float detail = std::clamp(1 - noise / std::max(unexplained, 1e-30F), 0.0F, 1.0F);
        for (int c = 0; c < channels; ++c) {
            const float change = (1 - detail) * changes[c];
            result[c] = std::max(own[c] + (std::isfinite(change) && noise > 0 ? change : 0), 0.0F);
        }
        result[3] = std::min(result[3], 1.0F);
        return result;
    }

private:
    static constexpr int area = padded_side * padded_side;
    static constexpr int rows = 2 * half_window + 1;
    static constexpr std::array around{-padded_side - 1, -padded_side, -padded_side + 1, -1, 0, 1,
                                       padded_side - 1,  padded_side,  padded_side + 1};
    static constexpr float ridge = 1e-3F;
    /// How far the window reaches to either side, by the distance from its middle row.
    static constexpr std::array reaches{7, 7, 7, 7, 6, 6, 5, 3};

    /// 1, x and x², across the window.
    static constexpr auto powers_of_x = [] {
        std::array<std::array<float, 8>, 2 * half_window + 1> table{};
        for (int dx = -half_window; dx <= half_window; ++dx)
            table[dx + half_window] = {1, static_cast<float>(dx) / 8, static_cast<float>(dx * dx) / 64};
        return table;
    }();

    using Weights = std::array<std::array<float, 16>, rows>;

    void count_edges() {
        const auto differ = [&](int i, int j) {
            return !std::equal(records_[i].guides.begin() + 2, records_[i].guides.end(),
                               records_[j].guides.begin() + 2);
        };
        for (int y = 1; y < padded_side; ++y) {
            for (int x = 1, i = y * padded_side + 1, in_row = 0; x < padded_side; ++x, ++i) {
                in_row += differ(i, i - 1) || differ(i, i - padded_side) ? 1 : 0;
                edges_[i] = edges_[i - padded_side] + in_row;
            }
        }
    }

    /// Whether albedo and normal are the same all over the window, as on a floor.
    bool is_even(int centre) const {
        constexpr int back = half_window + 1, down = half_window * padded_side, up = back * padded_side;
        return edges_[centre + down + half_window] - edges_[centre + down - back] ==
               edges_[centre - up + half_window] - edges_[centre - up - back];
    }

    /// Sets each neighbour's weight, from its distance to the centre and from how much their 3 × 3 patches
    /// differ beyond their noise, as in non-local means.
    void weigh(int centre, Weights& weights) const {
        for (int row = 0; row < rows; ++row) {
            for (int first = 0; first < 16; first += 8) {
                const int start = centre + (row - half_window) * padded_side - half_window + first;
                Eight squares{};
                for (const int offset : around) {
                    const Eight difference =
                        *eight_at(&brightness_[start + offset]) - brightness_[centre + offset];
                    squares += difference * difference;
                }
                const Eight expected = *eight_at(&patch_variance_[start]) + patch_variance_[centre];
                const Eight allowed = 1e-12F + expected,
                            excess = squares > expected ? squares - expected : Eight{};
                const Eight across = Eight{0, 1, 2, 3, 4, 5, 6, 7} + static_cast<float>(first - half_window);
                const Eight nearness = 1 - (across * across + static_cast<float>(square(row - half_window))) *
                                               (1 / square(half_window + 1.0F));
                const Eight root = nearness * allowed / (allowed + excess);
                *reinterpret_cast<Eight*>(&weights[row][first]) = root > 0 ? root * root : Eight{};
            }
        }
    }

    /// Calls `add(weight, record)` for each pixel of the round window.
    template <class Add>
    void each_neighbour(int centre, const Weights& weights, const Add& add) const {
        for (int dy = -half_window; dy <= half_window; ++dy) {
            const int reach = reaches[std::abs(dy)];
            for (int dx = -reach; dx <= reach; ++dx)
                add(weights[dy + half_window][dx + half_window], records_[centre + dy * padded_side + dx]);
        }
    }

    /// Accumulates the window's moments, in two passes as there are more sums than registers. The second factor
    /// of each product is made relative to the centre only afterwards, so that it can be read straight from
    /// memory.
    void add_window(int centre, const Weights& weights, Moments& sums) const {
        const Record& own = records_[centre];
        const Eight own_guides = *eight_at(own.guides.data()), own_light = *eight_at(own.light.data());
        Eight total{}, by_guide[inputs]{};
        float weight_total = 0;
        each_neighbour(centre, weights, [&](float weight, const Record& record) {
            const Eight relative = *eight_at(record.guides.data()) - own_guides, weighted = weight * relative;
            total += weighted;
            weight_total += weight;
            by_guide[0] += weighted * relative[0];
            by_guide[1] += weighted * relative[1];
#pragma GCC unroll 8
            for (int i = 2; i < inputs; ++i) by_guide[i] += weighted * record.guides[i];
        });
        Eight light{}, light_squares{}, by_light[at_brightness + 1]{};
        each_neighbour(centre, weights, [&](float weight, const Record& record) {
            const Eight weighted = weight * (*eight_at(record.guides.data()) - own_guides);
            const Eight relative = *eight_at(record.light.data()) - own_light;
            light += weight * relative;
            light_squares += weight * relative * relative;
#pragma GCC unroll 8
            for (int c = 0; c <= at_brightness; ++c) by_light[c] += weighted * record.light[c];
        });
        sums.weight = weight_total;
        sums.guides = total;
        sums.light = light;
        sums.light_squares = light_squares;
        for (int i = 0; i < inputs; ++i) sums.by_guide[i] = by_guide[i] - total * (i < 2 ? 0 : own.guides[i]);
        for (int c = 0; c <= at_brightness; ++c) sums.by_light[c] = by_light[c] - total * own.light[c];
    }

    /// As add_window, for a window where `is_even` holds. Only x and y are left to fit, which takes a third of
    /// the sums.
    void add_even_window(int centre, const Weights& weights, Moments& sums) const {
        const Eight own_light = *eight_at(records_[centre].light.data());
        Eight light{}, light_squares{}, by_x{}, by_y{}, powers{}, powers_by_y{};
        float y_squares = 0;
        for (int dy = -half_window; dy <= half_window; ++dy) {
            Eight row_light{}, row_powers{};
            for (int reach = reaches[std::abs(dy)], dx = -reach; dx <= reach; ++dx) {
                const float weight = weights[dy + half_window][dx + half_window];
                const float* x = powers_of_x[dx + half_window].data();
                const Eight relative =
                                *eight_at(records_[centre + dy * padded_side + dx].light.data()) - own_light,
                            weighted = weight * relative;
                row_light += weighted;
                light_squares += weighted * relative;
                by_x += weighted * x[1];
                row_powers += weight * *eight_at(x);
            }
            const float y = static_cast<float>(dy) / 8;
            light += row_light;
            by_y += y * row_light;
            powers += row_powers;
            powers_by_y += y * row_powers;
            y_squares += y * y * row_powers[0];
        }
        sums.weight = powers[0];
        sums.guides = Eight{powers[1], powers_by_y[0]};
        sums.light = light;
        sums.light_squares = light_squares;
        sums.by_guide[0] = Eight{powers[2], powers_by_y[1]};
        sums.by_guide[1] = Eight{powers_by_y[1], y_squares};
        for (int c = 0; c <= at_brightness; ++c) sums.by_light[c] = Eight{by_x[c], by_y[c]};
    }

    /// Solves the weighted least-squares fit by Gaussian elimination of the guides, and sets `changes` to the
    /// fitted values at the centre minus the centre's own. Returns the residual sum of squares of the
    /// brightness.
    static float solve(Moments& sums, std::array<float, at_brightness + 1>& changes) {
        const float stiffness = ridge * sums.weight + 0.01F;
        float left = sums.light_squares[at_brightness], weight = sums.weight;
        for (int c = 0; c <= at_brightness; ++c) changes[c] = sums.light[c];
        for (int i = 0; i < inputs; ++i) {
            const float inverse = 1 / (sums.by_guide[i][i] + stiffness), mean = sums.guides[i];
            const Eight row = sums.by_guide[i] * inverse;
            left -= square(sums.by_light[at_brightness][i]) * inverse;
            weight -= square(mean) * inverse;
            for (int c = 0; c <= at_brightness; ++c) {
                const float value = sums.by_light[c][i];
                changes[c] -= mean * inverse * value;
                sums.by_light[c] -= row * value;
            }
            for (int k = i + 1; k < inputs; ++k) sums.by_guide[k] -= row * sums.by_guide[i][k];
            sums.guides -= row * mean;
        }
        left -= square(changes[at_brightness]) / weight;
        for (float& change : changes) change /= weight;
        return left;
    }

    std::vector<Record> records_;
    std::vector<float> brightness_, variance_, patch_variance_ = std::vector<float>(area);
    /// A summed-area table of the pixels whose albedo or normal differs from that of the pixel to the left or
    /// above.
    std::vector<int> edges_ = std::vector<int>(area);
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
