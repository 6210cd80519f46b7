// Low-discrepancy samples that depend on the seed, the pixel, the sample and the dimension, and on nothing
// else.
#pragma once

#include "primitives/base/algebra.hpp"
#include "primitives/base/random.hpp"

namespace filigree {

/// The place in the pixel comes from a randomly shifted lattice, whose even spacing resolves edges best. Every
/// other dimension is the first two of Sobol's, shuffled and Owen-scrambled by hashes of its own (Burley,
/// 2020).
class Sampler {
public:
    Sampler() = default;
    Sampler(std::uint64_t pixel_key, std::uint32_t sample) : key_(pixel_key), index_(sample) {}

    static std::uint64_t pixel_key(std::int64_t seed, int x, int y) {
        return mix(static_cast<std::uint64_t>(seed),
                   static_cast<std::uint64_t>(x) << 32U | static_cast<std::uint32_t>(y));
    }

    /// In (0, 1).
    double one(std::uint32_t dimension) const {
        const std::uint64_t hash = mix(key_ + golden_step * dimension);
        return to_unit(scrambled(shuffled_index(hash), hash >> 32U));
    }

    Vec2 two(std::uint32_t dimension) const {
        const std::uint64_t hash = mix(key_ + golden_step * dimension);
        const std::uint32_t index = shuffled_index(hash);
        return {to_unit(scrambled(index, hash >> 32U)),
                to_unit(scrambled(pascal(index), (hash * golden_step) >> 32U))};
    }

    Vec2 in_pixel() const {
        const std::uint32_t place = reversed(index_);
        return {to_unit(place + static_cast<std::uint32_t>(key_)),
                to_unit(place * lattice_generator + static_cast<std::uint32_t>(key_ >> 32U))};
    }

    /// The sampler of one of several branches, which are stratified together over all the pixel's samples.
    Sampler split(std::uint32_t branch, std::uint32_t branches) const {
        return {key_, index_ * branches + branch};
    }
    bool same_pixel(const Sampler& other) const { return key_ == other.key_; }

private:
    /// Found by a search for the widest spacing at every power of two from 8 to 2²⁴ points.
    static constexpr std::uint32_t lattice_generator = 16285203;
    static std::uint32_t reversed(std::uint32_t x) {
        x = __builtin_bswap32(x);
        x = (x & 0x0F0F0F0FU) << 4U | (x >> 4U & 0x0F0F0F0FU);
        x = (x & 0x33333333U) << 2U | (x >> 2U & 0x33333333U);
        return (x & 0x55555555U) << 1U | (x >> 1U & 0x55555555U);
    }

    /// A permutation in which each bit depends only on those below it, with Vegdahl's constants. Reversing the
    /// result makes it Owen's scrambling of the reversed input.
    static std::uint32_t scrambled(std::uint32_t x, std::uint64_t hash) {
        const auto seed = static_cast<std::uint32_t>(hash);
        x ^= x * 0x3d20adeaU;
        x = (x + seed) * (seed >> 16U | 1U);
        x ^= x * 0x05526c56U;
        return reversed(x ^ x * 0x53a22864U);
    }

    /// The generator matrix of Sobol's second dimension is Pascal's triangle modulo 2.
    static std::uint32_t pascal(std::uint32_t x) {
        x ^= x >> 1U & 0x55555555U;
        x ^= x >> 2U & 0x33333333U;
        x ^= x >> 4U & 0x0F0F0F0FU;
        x ^= x >> 8U & 0x00FF00FFU;
        return x ^ x >> 16U;
    }

    static double to_unit(std::uint32_t bits) { return (bits + 0.5) * 0x1p-32; }
    std::uint32_t shuffled_index(std::uint64_t hash) const { return scrambled(reversed(index_), hash); }

    std::uint64_t key_ = 0;
    std::uint32_t index_ = 0;
};

}  // namespace filigree
