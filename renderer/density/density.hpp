// An object that is drawn by how many of its points each pixel holds.
#pragma once

#include "renderer/density/counting.hpp"
#include "renderer/density/density_scale.hpp"
#include "renderer/materials/paint.hpp"

namespace filigree {

/// In the object's own coordinates.
struct DensityPoints {
    PointStream all;
    PointStream sample;  ///< A few of them, for drafts.
    /// The key that would give more of them, if the user has left it to be chosen. Otherwise it is empty.
    std::string more_key = {};
    bool are_data = false;  ///< Whether they are a user's rows, of which even a lone one must show.
};

struct Density {
    std::size_t object;
    std::shared_ptr<const DensityPoints> points;
    Affine placement;
    std::vector<Plane> cuts;
    Paint paint;
    ColorScale color_scale;
    std::optional<std::array<double, 2>> color_range;
    float opacity;

    // These two are set once the points are counted for a picture.
    std::shared_ptr<const Buffer<float>> counts = {};
    std::shared_ptr<const DensityScale> scale = {};
};

}  // namespace filigree
