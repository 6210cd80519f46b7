// Finds where strands cross or touch, and chooses which of them passes over the other.
#pragma once

#include <span>

#include "primitives/weave/threads.hpp"

namespace filigree {

/// A place where two strands, or two passes of one, are too near. "First" is the one with the lower nodes.
struct Contact {
    std::array<std::uint32_t, 2> nearest;  ///< The node of each strand that is nearest to the other.
    bool crosses = false;                  ///< Whether the strands change sides, and do not only touch.
    bool first_is_over = true;
    /// Whether the strands are to be parted. They are not within a sharp bend, or at a junction.
    bool is_parted = true;
};

/// A node that is too near to another. To pass over it, that other node must be `rise` higher than this one,
/// and to pass under it, `fall` lower.
struct NearNode {
    std::uint32_t node, contact;
    float rise, fall;
};

struct Contacts {
    std::vector<Contact> all;
    std::vector<NearNode> near;         ///< Those of one node after another.
    std::vector<std::uint32_t> starts;  ///< Where each node's begin in `near`, and where the last one's end.

    std::span<const NearNode> near_to(std::uint32_t node) const {
        return {near.data() + starts[node], near.data() + starts[node + 1]};
    }
    /// Whether `node` passes over `other`.
    bool is_over(std::uint32_t node, const NearNode& other) const {
        return (node < other.node) == all[other.contact].first_is_over;
    }
};

Contacts find_contacts(const Threads& threads);

/// Makes each strand pass over and under in turn. That cannot hold everywhere around the loose end of a strand,
/// and it is given up on the longest stretches. Contacts that are too close together to pass between are
/// passed on the same side.
void alternate(const Threads& threads, std::vector<Contact>& contacts);

}  // namespace filigree
