// One block of the film, as the denoiser's kernel reads it.
#pragma once

#include <array>
#include <vector>

#include "primitives/simd/kernel.hpp"
#include "renderer/film/denoise.hpp"

namespace filigree {

/// A copy of a square of the film with its border, mirrored where the film ends.
struct DenoiseBlock {
    static constexpr int side = 64, border = denoise_reach;
    static constexpr int stride = side + 2 * border, area = stride * stride;
    static constexpr int at_brightness = 4, at_variance = 5;
    /// The offsets of a pixel's 3 × 3 patch.
    static constexpr std::array around{-stride - 1, -stride,    -stride + 1, -1,        0,
                                       1,           stride - 1, stride,      stride + 1};

    struct alignas(64) Record {
        std::array<float, 8> guides;  ///< The fit's inputs: x, y, albedo and normal.
        std::array<float, 8> light;   ///< The fit's outputs, RGBA and brightness, and then the variance.
    };

    DenoiseBlock(const Film& film, int left, int top);

    /// Whether albedo and normal are the same within `reach` of a pixel, as on a floor.
    bool is_even(int centre, int reach) const {
        const int back = reach + 1, down = reach * stride, up = back * stride;
        return edges[centre + down + reach] - edges[centre + down - back] ==
               edges[centre - up + reach] - edges[centre - up - back];
    }

    Buffer<Record> records = Buffer<Record>(area);
    /// The variance is the mean over a pixel's patch, and `patch_variance` is the sum of those.
    std::vector<float> brightness = std::vector<float>(area), variance = brightness,
                       patch_variance = brightness;
    /// A summed-area table of the pixels whose albedo or normal differs from that of the pixel to the left or
    /// above.
    std::vector<int> edges = std::vector<int>(area);
};

/// Filters this many of the block's columns and rows into `out`, whose rows are `out_stride` pixels apart.
FILIGREE_KERNEL(void, filter_block,
                (const DenoiseBlock& block, int columns, int rows, std::array<float, 4>* out,
                 std::size_t out_stride));

}  // namespace filigree
