// Builds a cage whose quads run along a mesh's limbs, which are its tubular parts.
#pragma once

#include <functional>
#include <optional>

#include "primitives/fit/limbs.hpp"
#include "primitives/fit/zones.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

/// Weights that decide how the patch budget is shared out.
struct PatchShares {
    double joints = 1;     ///< The weight of a unit of area outside the limbs, relative to a unit on them.
    double roundness = 1;  ///< The weight of resolution round a limb, relative to resolution along it.
};

struct LimbCage {
    PolygonMesh cage;  ///< Its vertices lie on the mesh, or close by.
    Zones zones;
};

/// Builds a grid of quads on each limb, and quads from pairs of triangles elsewhere. The cage may have more
/// than `patches` quads if the shape needs them. Returns nothing if the triangles cannot be paired. `poll` is
/// called often, and may throw.
std::optional<LimbCage> limb_cage(const LimbSegmentation& anatomy, int patches, const PatchShares& shares,
                                  const std::function<void()>& poll);

}  // namespace filigree
