// Finds how far each node of the yarn is lifted along the normal, so that strands pass over and under.
#pragma once

#include "primitives/weave/contacts.hpp"

namespace filigree {

struct Heights {
    std::vector<float> of_nodes;
    std::size_t unparted = 0;  ///< The contacts at which the strands could not be parted.
};

/// Where the contacts cannot all be passed on their chosen sides, some are turned so that their first strand is
/// over. With `above`, no node is lowered below the surface.
Heights weave_heights(const Threads& threads, Contacts& contacts, bool above);

}  // namespace filigree
