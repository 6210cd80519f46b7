// Weaves curves on a surface: where their strands cross, they pass over and under in turn.
#pragma once

#include "primitives/weave/threads.hpp"

namespace filigree {

struct WovenYarn {
    Yarn yarn;
    std::size_t crossings = 0;
    std::size_t unparted = 0;  ///< The places at which strands could not be parted.
};

/// With `above`, the yarn stays on the outside of the surface, as it must if that is drawn too.
WovenYarn weave(const Threads& threads, bool above);

/// The yarn with the radii that weaving gives it, but lying on the surface.
Yarn unlifted(const Threads& threads);

}  // namespace filigree
