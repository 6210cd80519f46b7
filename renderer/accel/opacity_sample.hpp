// The random numbers that decide where a ray stops in see-through objects.
#pragma once

#include <cstdint>
#include "primitives/base/random.hpp"

namespace filigree {

/// One of a pixel's samples in a rank-1 lattice, as in Sampler. Whatever is derived from it is stratified over
/// the pixel's samples, and independent of all else that is derived from it.
struct OpacitySample {
    static constexpr std::uint32_t golden = 0x9e3779b9;

    /// The same for all of the pixel's samples. A ray for which it is 0 takes every object for opaque.
    std::uint32_t scramble = 0;
    std::uint32_t step = 0;  ///< The sample's place in the lattice, as a fraction of 2³².

    bool is_drawn() const { return scramble != 0; }
    /// The sample for one of several things, such as objects or beads. The first keeps the order of the
    /// lattice.
    OpacitySample for_item(std::uint32_t item) const {
        const std::uint32_t hash = mix32(scramble + item * golden);
        return {mix32(hash + golden) | 1U, item == 0 ? step : step * (hash | 1U)};
    }
    /// Uniform in [0, 1).
    double uniform() const { return (scramble + step) * 0x1p-32; }
};

}  // namespace filigree
