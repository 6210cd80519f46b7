// The Model of an object that is drawn as a density.
#pragma once

#include "renderer/objects/common/data_balls.hpp"

namespace filigree {

/// How many points are generated for a density that is given no number. A usual pixel then holds several
/// hundred, and its chance differences from the next cannot be seen.
inline std::int64_t usual_density_points(double image_pixels) {
    return static_cast<std::int64_t>(std::clamp(256 * image_pixels, 1e6, 4e9));
}

/// How many of a density's points serve for framing and for drafts.
inline constexpr std::uint64_t density_sample_points = 400'000;

/// The same points, moved.
PointStream transformed(PointStream stream, const Affine& transform);

struct DensityOptions {
    std::string more_key = {};  ///< As in DensityPoints.
    bool are_data = false;      ///< As in DensityPoints.
    double least_radius = 0;    ///< The room that is kept in view around each point.
};

/// `sample` has some of the points, and must not be empty. Those that lie in `framed` are kept in view.
Model density_model(PointStream all, double count, Buffer<Vec3> sample, const Box& framed,
                    DensityOptions options);

/// It takes the rows' positions.
Model density_of_rows(DataBalls& rows);

}  // namespace filigree
