// Hashes and a small generator, so that every random number follows from a seed on any platform.
#pragma once

#include <cstdint>
#include <string_view>

namespace filigree {

/// The SplitMix64 finaliser.
constexpr std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31U);
}

/// MurmurHash3's finaliser.
constexpr std::uint32_t mix32(std::uint32_t x) {
    x = (x ^ x >> 16U) * 0x85ebca6bU;
    x = (x ^ x >> 13U) * 0xc2b2ae35U;
    return x ^ x >> 16U;
}

inline constexpr std::uint64_t golden_step = 0x9e3779b97f4a7c15ULL;

constexpr std::uint64_t mix(std::uint64_t a, std::uint64_t b) {
    return mix(mix(a + golden_step) + b);
}

/// The FNV-1a hash, for telling one file's content from another's. It is not cryptographic. To hash data in
/// parts, pass the result for the preceding bytes as `hash`.
constexpr std::uint64_t digest(std::string_view bytes, std::uint64_t hash = 0xcbf29ce484222325ULL) {
    for (const char c : bytes) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3ULL;
    return hash;
}

class Random {
public:
    explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

    std::uint64_t bits() { return mix(state_ += golden_step); }
    /// Uniform in [0, 1).
    double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    std::uint64_t below(std::uint64_t count) { return bits() % count; }

private:
    std::uint64_t state_;
};

}  // namespace filigree
