// A mesh divided into limbs, which are tubes without branches, and the joints, tips and bodies between them.
#pragma once

#include "primitives/mesh/manifold.hpp"

namespace filigree {

/// A closed path of vertices.
using VertexRing = std::vector<std::uint32_t>;

struct Limb {
    /// In order. Seen from outside, each has the next on its left. A closed limb repeats the first at the end.
    std::vector<VertexRing> rings;
    std::vector<std::uint32_t> slices;  ///< The piece between each ring and the next.
    bool closed = false;
    std::array<std::uint32_t, 2> ends = {};  ///< If it is open, the pieces before it and after it.
};

struct Anatomy {
    Manifold mesh;  ///< The same surface, with edges along the rings. It has no creases within limbs.
    std::vector<std::uint32_t>
        pieces;                 ///< For each triangle, a number for the piece that the rings leave it in.
    std::vector<bool> in_limb;  ///< For each piece.
    std::vector<Limb> limbs = {};
    bool rounds_creases = false;  ///< Whether some were lost, as the facets of a coarse tube are.

    /// The share of the area that is in limbs.
    double limb_share() const;
};

/// Finds the limbs that matter to a cage of so many patches. They stop short of boundaries, and of creases that
/// turn by more than `sharpest`.
Anatomy find_limbs(const Manifold& mesh, int patches, double sharpest);

/// The mesh as one piece with no limbs.
Anatomy without_limbs(const Manifold& mesh, int patches);

}  // namespace filigree
