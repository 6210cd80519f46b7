// What a caller may ask of any generator of attractor points.
#pragma once

#include <optional>

#include "primitives/base/arrays.hpp"

namespace filigree {

struct PointOptions {
    /// The balls' radius in world units. If it is absent, the generator chooses one that closes the gaps.
    std::optional<double> radius = {};
    bool normals = false;  ///< Whether to keep the surface's normals, where there is a surface.
    Labelling labelling = Labelling::none;
};

}  // namespace filigree
