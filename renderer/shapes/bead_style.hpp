// How the points of a set are drawn, whether they are stored or descended.
#pragma once

#include <optional>

#include "primitives/base/algebra.hpp"

namespace filigree {

struct BeadStyle {
    bool discs = false;            ///< Whether they are discs, and not spheres.
    bool surface_normals = false;  ///< Whether they are shaded as the smooth surface that they lie on.
    /// For points that lie in a plane, that plane's normal.
    std::optional<Vec3> plane = {};
    /// Whether points that are near in the list are near in space, so that any run of them makes a compact
    /// tree.
    bool are_clustered = false;
};

}  // namespace filigree
