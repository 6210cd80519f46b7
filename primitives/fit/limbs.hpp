// A mesh divided into limbs, which are tubes without branches, and the joints, tips and bodies between them.
#pragma once

#include "primitives/mesh/manifold.hpp"

namespace filigree {

/// A closed path of vertices.
using VertexRing = std::vector<std::uint32_t>;

struct Limb {
    /// The cross-sections, in order along the limb. Seen from outside, each ring has the next on its left. A
    /// closed limb repeats the first at the end.
    std::vector<VertexRing> rings;
    std::vector<std::uint32_t> slices;  ///< The index of the mesh piece between each ring and the next.
    bool closed = false;
    /// For an open limb, the mesh pieces before its first ring and after its last.
    std::array<std::uint32_t, 2> ends = {};
};

struct LimbSegmentation {
    Manifold mesh;  ///< The same surface, with edges along the rings. It has no creases within limbs.
    /// For each triangle, the index of its piece: the region that it lies in once the mesh is cut along the
    /// rings.
    std::vector<std::uint32_t> pieces;
    std::vector<bool> in_limb;  ///< For each piece, whether it is part of a limb.
    std::vector<Limb> limbs = {};
    /// Whether some of the mesh's creases were dropped, as those between the facets of a coarse tube are.
    bool rounds_creases = false;

    /// The share of the area that is in limbs.
    double limb_share() const;
};

/// Finds the limbs that are thin enough to matter to a cage of `patches` quads. Limbs stop short of boundaries,
/// and of creases whose faces' normals differ by more than `sharpest` radians.
LimbSegmentation find_limbs(const Manifold& mesh, int patches, double sharpest);

/// The mesh as one piece with no limbs.
LimbSegmentation without_limbs(const Manifold& mesh, int patches);

}  // namespace filigree
