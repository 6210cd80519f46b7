// Low-discrepancy samples that depend only on the seed, the pixel, the sample's index and the dimension.
#pragma once

#include <span>

#include "primitives/base/algebra.hpp"
#include "primitives/base/random.hpp"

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
class Dimension {
public:
    enum Use : std::uint32_t { pixel, lens, detail, light, bounce, choice, roulette, uses };

    /// `depth` counts a path's vertices from 0.
    explicit Dimension(Use use, int depth = 0)
        : salt_((use + uses * static_cast<std::uint32_t>(depth)) * 2 * Dimension::golden),
          multiplier_(depth == 0   ? first_multipliers[use]
                      : depth == 1 ? second_multipliers[use]
                                   : 0) {}

private:
    friend class Sampler;
    static constexpr std::uint32_t golden = 0x9e3779b9;
    /// The multipliers for a path's first and second vertices, by Use. Each was found in turn, by a search for
    /// the least aliasing of low frequencies jointly with the earlier ones, from 8 to 65,536 samples. 0 means
    /// that each pixel gets a random odd multiplier.
    static constexpr std::array<std::uint32_t, uses> first_multipliers{1, 14193, 0, 8601, 11607, 0, 0};
    static constexpr std::array<std::uint32_t, uses> second_multipliers{0, 0, 0, 42659, 9917, 0, 0};

    std::uint32_t salt_, multiplier_;
};

/// A pixel's samples are a rank-1 lattice, taken in an order in which each aligned run of 2ⁿ is a lattice too.
/// Every Dimension has the same planar lattice, shifted at random, and its multiplier decides which of those
/// points goes with which sample.
class Sampler {
public:
    Sampler(std::uint32_t pixel_key, std::uint32_t sample) : key_(pixel_key), sample_(sample) {}

    static std::uint32_t pixel_key(std::int64_t seed, int x, int y) {
        return static_cast<std::uint32_t>(
            mix(static_cast<std::uint64_t>(seed),
                static_cast<std::uint64_t>(x) << 32U | static_cast<std::uint32_t>(y)));
    }

    /// A 2D sample, with both coordinates in (0, 1).
    Vec2 two(const Dimension& dimension) const {
        const std::uint32_t across = mix32(key_ + dimension.salt_);
        const std::uint32_t up = mix32(key_ + dimension.salt_ + Dimension::golden);
        const std::uint32_t step =
            reversed(sample_) * (dimension.multiplier_ != 0 ? dimension.multiplier_ : (across + up) | 1U);
        return {to_unit(step + across), to_unit(step * generator + up)};
    }
    double one(const Dimension& dimension) const { return two(dimension).x(); }

    /// The two numbers of an OpacitySample, for ray number `ray` of those that a path traces. The camera's is
    /// 0.
    std::pair<std::uint32_t, std::uint32_t> for_opacity(std::uint32_t ray) const {
        // It was found as Dimension's multipliers were, jointly with those of the first vertex.
        constexpr std::uint32_t camera_multiplier = 443;
        const std::uint32_t hash = mix32(mix32(key_) + ray * Dimension::golden);
        return {mix32(hash) | 1U, reversed(sample_) * (ray == 0 ? camera_multiplier : hash | 1U)};
    }

    /// The sampler for one branch of a sample that is split into `branches`, a power of two. The branches of
    /// all the pixel's samples are stratified jointly.
    Sampler split(std::uint32_t branch, std::uint32_t branches) const {
        return {key_, sample_ * branches + branch};
    }

private:
    /// The lattice's generating vector is (1, generator). It was found by a search for the widest spacing at
    /// every power of two from 8 to 2²⁴ points.
    static constexpr std::uint32_t generator = 16285203;

    static std::uint32_t reversed(std::uint32_t x) {
        x = __builtin_bswap32(x);
        x = (x & 0x0F0F0F0FU) << 4U | (x >> 4U & 0x0F0F0F0FU);
        x = (x & 0x33333333U) << 2U | (x >> 2U & 0x33333333U);
        return (x & 0x55555555U) << 1U | (x >> 1U & 0x55555555U);
    }

    /// Maps 32 bits to (0, 1). It goes through a signed integer, since AVX2 cannot convert an unsigned one.
    static double to_unit(std::uint32_t bits) {
        return static_cast<std::int32_t>(bits) * 0x1p-32 + (0.5 + 0x1p-33);
    }

    std::uint32_t key_, sample_;
};

}  // namespace filigree
