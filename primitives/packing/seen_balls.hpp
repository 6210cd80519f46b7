// Finds the balls of a packing that a close view needs.
#pragma once

#include <compare>
#include "primitives/packing/packing.hpp"

namespace filigree {

/// A view, in the packing's space. It is of plain numbers, so that it can be a cache's key.
struct Sight {
    using Triple = std::array<double, 3>;

    Triple position, right, up, forward;
    std::array<int, 2> size;
    std::array<double, 2> middle;  ///< Where `forward` meets the picture, in pixels from its top left.
    /// At a depth d, a pixel is pixel_base + d × pixel_slope high.
    double pixel_base, pixel_slope;
    /// Each cut's normal and offset. What lies beyond is not drawn.
    std::vector<std::array<double, 4>> cuts;
    bool is_opaque;  ///< Whether a ball hides what is behind it.

    auto operator<=>(const Sight&) const = default;
};

/// The least radius that is drawn, in pixels.
inline constexpr double least_ball_in_pixels = 0.6;

struct SeenBalls {
    std::vector<PackedBall> balls;
    double coarseness;  ///< It is above 1 if the finest balls were too many, and only those so much larger are
                        ///< here.
};

/// What is in view is listed down to the size of a pixel, but not below `smallest`. The rest is there for
/// shadows and reflections, and gets coarser with its distance from what is seen, up to the radius `coarsest`.
SeenBalls seen_balls(const Packing& packing, const Sight& sight, double smallest, double coarsest, double most);

}  // namespace filigree
