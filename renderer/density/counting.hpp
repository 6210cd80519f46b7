// Counts how many of a stream's points fall in each pixel.
#pragma once

#include <span>
#include "primitives/cloud/point_stream.hpp"
#include "primitives/simd/kernel.hpp"
#include "primitives/solid/polyhedron.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

/// Takes points to pixels. Each member is an affine function of a point: its three factors, and then its
/// constant.
struct PixelMap {
    using Function = std::array<double, 4>;

    /// `placement` takes the points to the world, in which the view and the cuts' planes are.
    PixelMap(const View& view, const Affine& placement, std::span<const Plane> planes);

    Function across, down;  ///< In pixels, once they are divided by the depth if the view is in perspective.
    Function depth;
    std::vector<Function> cuts;  ///< A point is kept only where none is above 0.
    std::array<int, 2> size;
    bool in_perspective;
};

/// Gives each row the number of its pixel, or the count of all pixels if it is in none, and its depth. It may
/// write up to 15 numbers beyond the block's count.
FILIGREE_KERNEL(void, find_pixels,
                (const PixelMap& map, const PointBlock& block, std::int32_t* pixels, double* depths));

/// The most pixels that a picture with a density may have, since they are numbered in 31 bits.
inline constexpr double max_counted_pixels = 2e9;

/// The memory that counting takes, whatever the number of points.
double counting_bytes(const std::array<int, 2>& size);

/// The count of each pixel, row by row. It is the same on any threads. `hiding_depths` is empty, or has for
/// each pixel the depth beyond which points are hidden. The first of the stream's warnings goes to `warn`.
Buffer<float> count_points(const PointStream& stream, const PixelMap& map,
                           std::span<const double> hiding_depths, WorkMeter& meter, const Warn& warn);

}  // namespace filigree
