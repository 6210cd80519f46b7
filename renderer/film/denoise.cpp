#include "renderer/film/denoise.hpp"

#include "primitives/base/parallel.hpp"
#include "renderer/film/denoise_block.hpp"

namespace filigree {
namespace {

/// Sums the values over each pixel's patch, times a factor.
void sum_patches(const std::vector<float>& values, float factor, std::vector<float>& sums) {
    for (int i = DenoiseBlock::stride + 1; i < DenoiseBlock::area - DenoiseBlock::stride - 1; ++i) {
        float sum = 0;
        for (const int offset : DenoiseBlock::around) sum += values[i + offset];
        sums[i] = factor * sum;
    }
}

}  // namespace

DenoiseBlock::DenoiseBlock(const Film& film, int left, int top) {
    const Rect& window = film.window();
    const auto mirrored = [](int at, int first, int size) {
        const int folded = std::abs(at - first);
        return first + std::max(folded < size ? folded : 2 * size - 2 - folded, 0);
    };
    std::array<int, stride> columns;
    for (int x = 0; x < stride; ++x) columns[x] = mirrored(left - border + x, window.x, window.width);
    const int at_albedo = film.layout().albedo, at_normal = film.layout().normal;
    std::vector<float> own_variance(area);
    for (int y = 0, i = 0; y < stride; ++y) {
        const int row = mirrored(top - border + y, window.y, window.height);
        for (int x = 0; x < stride; ++x, ++i) {
            const float* pixel = film.pixel(columns[x], row);
            const float *albedo = pixel + at_albedo, *normal = pixel + at_normal;
            const float level = film.brightness(pixel),
                        noise = pixel[FilmLayout::spread] / std::max(pixel[FilmLayout::samples], 1.0F);
            // Positions are in eighths, which floats hold exactly, so a pixel's result does not depend on its
            // place in the block.
            records[i] = {{static_cast<float>(x) / 8, static_cast<float>(y) / 8, albedo[0], albedo[1],
                           albedo[2], normal[0], normal[1], normal[2]},
                          {pixel[0], pixel[1], pixel[2], pixel[3], level, noise}};
            brightness[i] = level;
            own_variance[i] = noise;
        }
    }
    // One pixel's estimate of its variance is itself too noisy to use.
    sum_patches(own_variance, 1.0F / 9, variance);
    sum_patches(variance, 1, patch_variance);
    const auto differ = [&](int i, int j) {
        return !std::equal(records[i].guides.begin() + 2, records[i].guides.end(),
                           records[j].guides.begin() + 2);
    };
    for (int y = 1; y < stride; ++y) {
        for (int x = 1, i = y * stride + 1, in_row = 0; x < stride; ++x, ++i) {
            in_row += differ(i, i - 1) || differ(i, i - stride) ? 1 : 0;
            edges[i] = edges[i - stride] + in_row;
        }
    }
}

void denoise(Film& film, Cancel cancel) {
    // A band's result is held back until the next band has read its border, so the film needs no second copy.
    constexpr int block_side = DenoiseBlock::side;
    const Rect& window = film.window();
    std::vector<std::array<float, 4>> band(static_cast<std::size_t>(block_side) * window.width);
    std::vector<std::array<float, 4>> previous = band;
    const auto rows_from = [&](int top) { return top < 0 ? 0 : std::min(block_side, window.height - top); };
    for (int top = 0; top - block_side < window.height; top += block_side) {
        cancel.throw_if_requested();
        parallel_each(rows_from(top) > 0 ? (window.width + block_side - 1) / block_side : 0,
                      [&](std::size_t column) {
                          const int left = static_cast<int>(column) * block_side;
                          filter_block(DenoiseBlock(film, window.x + left, window.y + top),
                                       std::min(block_side, window.width - left), rows_from(top), &band[left],
                                       window.width);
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
