// Yarn on a surface, sampled finely enough to be woven.
#pragma once

#include "primitives/weave/crowding.hpp"

namespace filigree {

/// One sample of a strand, in local space.
struct ThreadNode {
    static constexpr std::uint32_t none = ~0U;

    Eigen::Vector3f place, normal;
    float radius;
    /// Half of the distance that it keeps from a strand like itself. It is a little more than the radius.
    float reach;
    float gap = 0;  ///< The distance to the next node.
    std::uint32_t previous = none, next = none;
    /// At a junction, the next node in a ring of all those that meet there.
    std::uint32_t twin = none;
    std::uint32_t strand;
    std::uint32_t source;  ///< The vertex of the knitted yarn that it lies at or after.
};

struct Threads {
    Yarn knitted;  ///< The yarn as it lies on the surface, at its full radius.
    std::vector<ThreadNode> nodes;
    /// The nodes of each of the yarn's strands. A closed one does not repeat its first node.
    std::vector<Strand> strands;
    Buffer<double> along;  ///< For each node, the length of its strand up to it.
    double thinned_share =
        0;  ///< The share of the length on which the yarn is thinner than it was asked to be.

    /// The distance between two nodes of one strand along it, the shorter way round.
    double apart(std::uint32_t first, std::uint32_t second) const;
};

/// Knits the curves, and samples them. Where the surface is too narrow for `radius`, as near a pole, the yarn
/// is made thinner. The normals point to the outside of the surface, or upwards.
Threads threads_of(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double radius,
                   const Crowding& crowding);

/// About how many nodes yarn of this length has.
double estimate_nodes(double length, double radius, const Crowding& crowding);

}  // namespace filigree
