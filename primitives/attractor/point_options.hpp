// What a caller may ask of any generator of attractor points.
#pragma once

#include <optional>

#include "primitives/base/arrays.hpp"

namespace filigree {

struct PointOptions {
    std::optional<double> radius = {};  ///< In world units. Without it, one that closes the gaps.
    bool normals = false;               ///< Whether to keep the surface's normals, where there is a surface.
    Labelling labelling = Labelling::none;
};

}  // namespace filigree
