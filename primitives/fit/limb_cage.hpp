// A cage whose quads run along a mesh's limbs.
#pragma once

#include <functional>
#include <optional>

#include "primitives/fit/limbs.hpp"
#include "primitives/fit/zones.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

/// How the patches are shared out.
struct PatchShares {
    double joints = 1;     ///< What a unit of area outside the limbs counts for, beside one on them.
    double roundness = 1;  ///< What the way round a limb counts for, beside the way along it.
};

struct LimbCage {
    PolygonMesh cage;  ///< Its vertices lie on the mesh, or close by.
    Zones zones;
};

/// A grid of quads on each limb, and pairs of triangles elsewhere. There may be more than were wanted, if the
/// shape needs them, or no cage, if the triangles cannot be paired. `poll` is called often, and may throw.
std::optional<LimbCage> limb_cage(const Anatomy& anatomy, int patches, const PatchShares& shares,
                                  const std::function<void()>& poll);

}  // namespace filigree
