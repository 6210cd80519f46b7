// The denoiser's weighted least-squares fits.
#include "primitives/simd/vector3.hpp"
#include "renderer/film/denoise_block.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

using Eight = Pack<float, 8>;
using Numbers = std::array<float, 8>;
using Pixel = std::array<float, 4>;
using Block = DenoiseBlock;

constexpr int outputs = Block::at_brightness + 1;
/// How far the window reaches: where albedo and normal are even, where they vary smoothly, and where they
/// change from each pixel to the next. Far neighbours tell nothing there, and would only cost time.
constexpr int even_reach = 7, smooth_reach = 5, rough_reach = 3;

FILIGREE_INLINE Eight eight_of(const Numbers& numbers) {
    return load<8>(numbers.data());
}

/// The neighbours of a pixel that lie within a circle, and their weights.
template <int Reach>
class Window {
public:
    /// A weight comes from the neighbour's distance, and from how much its 3 × 3 patch differs from the
    /// centre's beyond their noise, as in non-local means.
    FILIGREE_INLINE Window(const Block& block, int centre) {
        const float falloff = 1 / square(static_cast<float>(Reach + 1));
        for (int dy = -Reach; dy <= Reach; ++dy) {
            const int first = centre + dy * Block::stride - Reach;
            Row squares = 0;
            for (const int offset : Block::around)
                squares = squares + square(load<row_size>(&block.brightness[first + offset]) -
                                           block.brightness[centre + offset]);
            const Row expected = load<row_size>(&block.patch_variance[first]) + block.patch_variance[centre];
            const Row allowed = 1e-12F + expected, across = iota<float, row_size>() - static_cast<float>(Reach);
            const Row nearness = 1 - (square(across) + static_cast<float>(dy * dy)) * falloff;
            store(weights_[dy + Reach].data(),
                  square(max(nearness * allowed / (allowed + max(squares - expected, 0)), 0)));
        }
    }

    FILIGREE_INLINE float weight(int dx, int dy) const { return weights_[dy + Reach][dx + Reach]; }
    /// How far a row reaches to either side. The weights beyond are tiny.
    FILIGREE_INLINE static int half_width(int dy) {
        static constexpr auto table = [] {
            std::array<int, 2 * Reach + 1> widths{};
            for (int y = -Reach; y <= Reach; ++y) {
                for (int x = 1; x * x + y * y <= Reach * (Reach + 1) + 2; ++x) widths[y + Reach] = x;
            }
            return widths;
        }();
        return table[dy + Reach];
    }

private:
    static constexpr std::size_t row_size = Reach < 4 ? 8 : 16;
    using Row = Pack<float, row_size>;

    alignas(64) std::array<std::array<float, row_size>, 2 * Reach + 1> weights_;
};

/// Weighted sums over a window. Each value has had the centre pixel's subtracted from it.
struct Moments {
    float weight;
    Numbers guides, light, light_squares;
    /// The sums of the guides times each guide, and times each output.
    std::array<Numbers, 8> by_guide;
    std::array<Numbers, outputs> by_light;
};

/// It takes two passes, as there are more sums than registers. The second factor of each product is made
/// relative to the centre only afterwards, so that it can be read straight from memory.
template <int Reach>
FILIGREE_INLINE void add_up(const Block& block, int centre, Moments& sums) {
    const Window<Reach> window(block, centre);
    const Block::Record& own = block.records[centre];
    const Eight own_guides = eight_of(own.guides), own_light = eight_of(own.light);
    Eight total = 0, by_guide[8]{0, 0, 0, 0, 0, 0, 0, 0};
    float weight_total = 0;
    for (int dy = -Reach; dy <= Reach; ++dy) {
        Eight in_row = 0;
        for (int half = window.half_width(dy), dx = -half; dx <= half; ++dx) {
            const Numbers& guides = block.records[centre + dy * Block::stride + dx].guides;
            const Eight weighted = window.weight(dx, dy) * (eight_of(guides) - own_guides);
            in_row = in_row + weighted;
            weight_total += window.weight(dx, dy);
            by_guide[0] = by_guide[0] + weighted * (guides[0] - own.guides[0]);
#pragma GCC unroll 8
            for (int i = 2; i < 8; ++i) by_guide[i] = by_guide[i] + weighted * guides[i];
        }
        total = total + in_row;
        by_guide[1] = by_guide[1] + in_row * (static_cast<float>(dy) / 8);
    }
    sums.weight = weight_total;
    store(sums.guides.data(), total);
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i)
        store(sums.by_guide[i].data(), by_guide[i] - total * (i < 2 ? 0 : own.guides[i]));

    Eight light = 0, light_squares = 0, by_light[outputs]{0, 0, 0, 0, 0};
    for (int dy = -Reach; dy <= Reach; ++dy) {
        for (int half = window.half_width(dy), dx = -half; dx <= half; ++dx) {
            const Block::Record& record = block.records[centre + dy * Block::stride + dx];
            const Eight weighted = window.weight(dx, dy) * (eight_of(record.guides) - own_guides);
            const Eight relative = eight_of(record.light) - own_light,
                        weighted_light = window.weight(dx, dy) * relative;
            light = light + weighted_light;
            light_squares = light_squares + weighted_light * relative;
#pragma GCC unroll 8
            for (int c = 0; c < outputs; ++c) by_light[c] = by_light[c] + weighted * record.light[c];
        }
    }
    store(sums.light.data(), light);
    store(sums.light_squares.data(), light_squares);
#pragma GCC unroll 8
    for (int c = 0; c < outputs; ++c) store(sums.by_light[c].data(), by_light[c] - total * own.light[c]);
}

/// What a fit gives at the centre of its window.
struct Fit {
    Numbers changes;    ///< The fitted outputs, minus the centre's own.
    float unexplained;  ///< The mean squared residual of the brightness.
    float variance;     ///< The window's mean variance, minus the centre's own.
};

FILIGREE_INLINE float stiffness_for(float weight) {
    return 1e-3F * weight + 0.01F;
}

/// Solves the fit by Gaussian elimination of the guides.
FILIGREE_INLINE Fit solve(Moments& sums) {
    const float stiffness = stiffness_for(sums.weight);
    float left = sums.light_squares[Block::at_brightness], weight = sums.weight;
    Fit fit{sums.light, 0, sums.light[Block::at_variance] / sums.weight};
    for (int i = 0; i < 8; ++i) {
        const float inverse = 1 / (sums.by_guide[i][i] + stiffness), mean = sums.guides[i];
        const Eight row = eight_of(sums.by_guide[i]) * inverse;
        left -= square(sums.by_light[Block::at_brightness][i]) * inverse;
        weight -= square(mean) * inverse;
        for (int c = 0; c < outputs; ++c) {
            const float value = sums.by_light[c][i];
            fit.changes[c] -= mean * inverse * value;
            store(sums.by_light[c].data(), eight_of(sums.by_light[c]) - row * value);
        }
        for (int k = i + 1; k < 8; ++k)
            store(sums.by_guide[k].data(), eight_of(sums.by_guide[k]) - row * sums.by_guide[i][k]);
        store(sums.guides.data(), eight_of(sums.guides) - row * mean);
    }
    fit.unexplained = (left - square(fit.changes[Block::at_brightness]) / weight) / sums.weight;
    for (int c = 0; c < outputs; ++c) fit.changes[c] /= weight;
    return fit;
}

/// The fit to x and y alone, for a window whose other guides are even.
template <int Reach>
struct PlaneFit : Fit {
    Numbers by_x, by_y;  ///< The outputs' slopes, for each pixel.

    FILIGREE_INLINE PlaneFit(const Block& block, int centre, const Window<Reach>& window) : Fit{} {
        const Eight own_light = eight_of(block.records[centre].light);
        Eight light = 0, squares = 0, times_x = 0, times_y = 0;
        Pack<float, 4> powers = 0, powers_by_y = 0;
        float yy = 0;
        for (int dy = -Reach; dy <= Reach; ++dy) {
            Eight row_light = 0;
            Pack<float, 4> row_powers = 0;
            for (int half = window.half_width(dy), dx = -half; dx <= half; ++dx) {
                const float* x = powers_of_x[dx + Reach].data();
                const Eight relative =
                                eight_of(block.records[centre + dy * Block::stride + dx].light) - own_light,
                            weighted = window.weight(dx, dy) * relative;
                row_light = row_light + weighted;
                squares = squares + weighted * relative;
                times_x = times_x + weighted * x[1];
                row_powers = row_powers + window.weight(dx, dy) * load<4>(x);
            }
            const float y = static_cast<float>(dy) / 8;
            light = light + row_light;
            times_y = times_y + y * row_light;
            powers = powers + row_powers;
            powers_by_y = powers_by_y + y * row_powers;
            yy += y * y * first_lane(row_powers);
        }
        std::array<float, 4> plain_sums, y_sums;
        store(plain_sums.data(), powers);
        store(y_sums.data(), powers_by_y);
        const float weight = plain_sums[0], x = plain_sums[1] / weight, y = y_sums[0] / weight;
        const float a = plain_sums[2] - x * plain_sums[1] + stiffness_for(weight),
                    b = y_sums[1] - x * y_sums[0], c = yy - y * y_sums[0] + stiffness_for(weight),
                    inverse = 1 / (a * c - b * b);
        times_x = times_x - x * light;
        times_y = times_y - y * light;
        const Eight slope_x = (c * times_x - b * times_y) * inverse,
                    slope_y = (a * times_y - b * times_x) * inverse;
        const Eight mean = light * (1 / weight);
        store(changes.data(), mean - x * slope_x - y * slope_y);
        store(by_x.data(), slope_x * 0.125F);
        store(by_y.data(), slope_y * 0.125F);
        Numbers means, left;
        store(means.data(), mean);
        store(left.data(), squares - mean * light - slope_x * times_x - slope_y * times_y);
        unexplained = left[Block::at_brightness] / weight;
        variance = means[Block::at_variance];
    }

private:
    /// 1, x and x², across the window.
    static constexpr auto powers_of_x = [] {
        std::array<std::array<float, 4>, 2 * Reach + 1> table{};
        for (int dx = -Reach; dx <= Reach; ++dx)
            table[dx + Reach] = {1, static_cast<float>(dx) / 8, static_cast<float>(dx * dx) / 64};
        return table;
    }();
};

/// The share of a fit's change that is made. What the fit leaves unexplained beyond the noise is detail.
FILIGREE_INLINE float trust_in(const Fit& fit, const Block& block, int centre) {
    // The estimate is raised by half, which was found to give the least error.
    const float noise =
        0.75F * (block.records[centre].light[Block::at_variance] + fit.variance + block.variance[centre]);
    return noise > 0 ? std::min(noise / std::max(fit.unexplained, 1e-30F), 1.0F) : 0;
}

FILIGREE_INLINE Pixel changed(const Numbers& own, const Numbers& changes, float share) {
    Pixel result;
    for (std::size_t c = 0; c < result.size(); ++c) {
        const float change = share * changes[c];
        result[c] = std::max(own[c] + (std::isfinite(change) ? change : 0), 0.0F);
    }
    result[3] = std::min(result[3], 1.0F);
    return result;
}

/// Whether the guides around a pixel lie far from a plane.
FILIGREE_INLINE bool is_rough(const Block& block, int centre) {
    const Block::Record* at = &block.records[centre];
    const Eight twice = 2 * eight_of(at->guides);
    return sum_of(square(eight_of(at[-1].guides) + eight_of(at[1].guides) - twice) +
                  square(eight_of(at[-Block::stride].guides) + eight_of(at[Block::stride].guides) - twice)) >
           0.1F;
}

/// Filters the pixel at `centre`, whose window is even, into the first of `square`, which is it and those to
/// its right and below. If a plane explains all but the noise, it also serves for those of the others that look
/// alike. Returns a bit for each that it has set.
template <int Reach>
FILIGREE_INLINE unsigned filter_by_plane(const Block& block, int centre, std::array<Pixel, 4>& square) {
    const Numbers& own = block.records[centre].light;
    const Window<Reach> window(block, centre);
    const PlaneFit<Reach> fit(block, centre, window);
    const float trust = trust_in(fit, block, centre);
    square[0] = changed(own, fit.changes, trust);
    unsigned done = 1;
    for (int k = 1; k < 4 && trust == 1; ++k) {
        const int dx = k % 2, dy = k / 2;
        constexpr float alike = 0.8F;
        if (window.weight(dx, dy) < alike) continue;
        Numbers changes;
        store(changes.data(), eight_of(fit.changes) + static_cast<float>(dx) * eight_of(fit.by_x) +
                                  static_cast<float>(dy) * eight_of(fit.by_y));
        square[k] = changed(own, changes, 1);
        done |= 1U << k;
    }
    return done;
}

/// As filter_by_plane, for any pixel.
unsigned filter_pixel(const Block& block, int centre, std::array<Pixel, 4>& square) {
    const Numbers& own = block.records[centre].light;
    // Noise of a tenth of an 8-bit step in sRGB is not worth removing.
    constexpr float unseen_variance = 4e-7F;
    const float unseen = 9 * unseen_variance * std::min(std::abs(block.brightness[centre]), 1.0F);
    if (block.patch_variance[centre] <= unseen) {
        square[0] = {own[0], own[1], own[2], own[3]};
        return 1;
    }
    // The smallest window is enough for noise of less than a whole step.
    const bool is_faint = 9 * block.variance[centre] <= 100 * unseen;
    if (is_faint && block.is_even(centre, rough_reach))
        return filter_by_plane<rough_reach>(block, centre, square);
    if (block.is_even(centre, even_reach)) return filter_by_plane<even_reach>(block, centre, square);
    Moments sums;
    is_faint || is_rough(block, centre) ? add_up<rough_reach>(block, centre, sums)
                                        : add_up<smooth_reach>(block, centre, sums);
    const Fit fit = solve(sums);
    square[0] = changed(own, fit.changes, trust_in(fit, block, centre));
    return 1;
}

}  // namespace

void filter_block(const DenoiseBlock& block, int columns, int rows, std::array<float, 4>* out,
                  std::size_t out_stride) {
    for (int y = 0; y < rows; y += 2) {
        for (int x = 0; x < columns; x += 2) {
            const int first = (y + Block::border) * Block::stride + x + Block::border;
            std::array<Pixel, 4> square, other;
            const unsigned done = filter_pixel(block, first, square);
            for (int k = 0; k < 4; ++k) {
                const int dx = k % 2, dy = k / 2;
                if (x + dx == columns || y + dy == rows) continue;
                const bool is_done = (done >> k & 1U) != 0;
                if (!is_done) filter_pixel(block, first + dy * Block::stride + dx, other);
                out[(y + dy) * out_stride + x + dx] = is_done ? square[k] : other[0];
            }
        }
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
