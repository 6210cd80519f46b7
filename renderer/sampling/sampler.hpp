// Low-discrepancy samples that depend only on the seed, the pixel, the sample's index and the dimension.
#pragma once

#include <bit>
#include <span>

#include "primitives/base/random.hpp"
#include "primitives/simd/vector3.hpp"

namespace filigree {

/// A run of `count` samples of the pixel (x, y), whose indices start at `first`.
struct Round {
    int x, y;
    std::uint32_t first, count;
};

/// The longest prefix of a list of rounds that fits in `most_samples`: its counts of rounds and of samples.
struct LeadingRounds {
    std::size_t count = 0;
    std::uint32_t samples = 0;

    LeadingRounds(std::span<const Round> rounds, std::size_t most_samples) {
        while (count < rounds.size() && samples + rounds[count].count <= most_samples)
            samples += rounds[count++].count;
    }
};

/// What a pair of random numbers is for.
struct Dimension {
    enum Use : std::uint32_t { pixel, lens, detail, light, bounce, choice, roulette, uses };

    /// `depth` counts a path's vertices from 0.
    explicit Dimension(Use use, int depth = 0)
        : salt((use + uses * static_cast<std::uint32_t>(depth)) * 2 * Dimension::golden),
          multiplier(depth == 0   ? first_multipliers[use]
                     : depth == 1 ? second_multipliers[use]
                                  : 0) {}

    static constexpr std::uint32_t golden = 0x9e3779b9;
    /// The multipliers for a path's first and second vertices, by Use. Each was found in turn, by a search for
    /// the least aliasing of low frequencies jointly with the earlier ones, from 8 to 65,536 samples. 0 means
    /// that each pixel gets a random odd multiplier.
    static constexpr std::array<std::uint32_t, uses> first_multipliers{1, 14193, 0, 8601, 11607, 0, 0};
    static constexpr std::array<std::uint32_t, uses> second_multipliers{0, 0, 0, 42659, 9917, 0, 0};

    std::uint32_t salt, multiplier;
};

/// One sample of one pixel, for code that takes them singly. Samplers, below, explains the numbers.
class Sampler {
public:
    Sampler(std::uint32_t pixel_key, std::uint32_t sample) : key_(pixel_key), sample_(sample) {}

    static std::uint32_t pixel_key(std::int64_t seed, int x, int y) {
        return static_cast<std::uint32_t>(
            mix(static_cast<std::uint64_t>(seed),
                static_cast<std::uint64_t>(x) << 32U | static_cast<std::uint32_t>(y)));
    }

    /// A 2D sample, with both coordinates in (0, 1).
    Vec2 two(const Dimension& dimension) const;
    double one(const Dimension& dimension) const { return two(dimension).x(); }
    /// The two numbers of an OpacitySample, for ray number `ray` of those that a path traces. The camera's is
    /// 0.
    std::pair<std::uint32_t, std::uint32_t> for_opacity(std::uint32_t ray) const;

    /// Maps 32 bits to (0, 1), more finely than a float can hold.
    static double to_unit(std::uint32_t bits) { return ((bits ^ 0x80000000U) + 0.5) * 0x1p-32; }

private:
    std::uint32_t key_, sample_;
};

}  // namespace filigree

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

/// Maps 32 bits to (0, 1).
FILIGREE_INLINE Float to_unit(Uint bits) {
    return (to<float>(bits_as<std::int32_t>((bits ^ 0x80000000U) >> 9)) + 0.5F) * 0x1p-23F;
}

FILIGREE_INLINE Uint reversed(Uint x) {
    x = x << 16 | x >> 16;
    x = (x & 0x00FF00FFU) << 8 | (x >> 8 & 0x00FF00FFU);
    x = (x & 0x0F0F0F0FU) << 4 | (x >> 4 & 0x0F0F0F0FU);
    x = (x & 0x33333333U) << 2 | (x >> 2 & 0x33333333U);
    return (x & 0x55555555U) << 1 | (x >> 1 & 0x55555555U);
}

/// A pixel's samples are a rank-1 lattice, taken in an order in which each aligned run of 2ⁿ is a lattice too.
/// Every Dimension has the same planar lattice, shifted at random, and its multiplier decides which of those
/// points goes with which sample.
struct Samplers {
    Uint key;    ///< From Sampler::pixel_key.
    Uint place;  ///< The sample's place in the lattice, which is its index with the bits reversed.

    FILIGREE_INLINE Vector2<Uint> bits(const Dimension& dimension) const {
        // The lattice's generating vector is (1, generator). It was found by a search for the widest spacing at
        // every power of two from 8 to 2²⁴ points.
        constexpr std::uint32_t generator = 16285203;
        const Uint across = mix32(key + dimension.salt), up = mix32(key + (dimension.salt + Dimension::golden));
        const Uint step = place * (dimension.multiplier != 0 ? Uint(dimension.multiplier) : (across + up) | 1U);
        return {step + across, step * generator + up};
    }
    FILIGREE_INLINE Float2 two(const Dimension& dimension) const {
        const Vector2<Uint> both = bits(dimension);
        return {to_unit(both.x), to_unit(both.y)};
    }
    FILIGREE_INLINE Float one(const Dimension& dimension) const { return to_unit(bits(dimension).x); }

    /// As Sampler::for_opacity.
    FILIGREE_INLINE Vector2<Uint> for_opacity(std::uint32_t ray) const {
        // It was found as Dimension's multipliers were, jointly with those of the first vertex.
        constexpr std::uint32_t camera_multiplier = 443;
        const Uint hash = mix32(mix32(key) + ray * Dimension::golden);
        return {mix32(hash) | 1U, place * (ray == 0 ? Uint(camera_multiplier) : hash | 1U)};
    }

    /// The samplers for one branch of samples that are split into `branches`, a power of two. The branches of
    /// all the pixel's samples are stratified jointly.
    FILIGREE_INLINE Samplers split(std::uint32_t branch, std::uint32_t branches) const {
        const auto turn = static_cast<std::uint32_t>((std::uint64_t{branch} << 32U) / branches);
        return {key, place >> std::countr_zero(branches) | turn};
    }
};

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
