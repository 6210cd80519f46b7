// The elementary functions of packs of doubles. They use only operations that IEEE 754 defines exactly, so they
// give the same bits on every processor, which the system's own functions do not. Each is right to a few units
// in the last place.
#pragma once

#include <bit>
#include <limits>
#include <numbers>

#include "primitives/simd/pack.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

template <std::size_t N>
using Doubles = Pack<double, N>;

/// Adding this to a number below 2⁵¹ rounds it to a whole one, which is then in the low bits of the sum.
inline constexpr double rounding_shift = 0x1.8p52;
/// The first part has so few bits that its product with an exponent is exact.
inline constexpr double ln2_high = 0x1.62e42fee00000p-1, ln2_low = 0x1.a39ef35793c76p-33;

template <int Bits, std::size_t N>
FILIGREE_INLINE Doubles<N> shifted_left(Doubles<N> x) {
    return bits_as<double>(Pack<std::uint64_t, N>(hn::ShiftLeft<Bits>(bits_as<std::uint64_t>(x).raw)));
}

/// Keeps the bits of `x` that `kept` has, and then sets those that `set` has.
template <std::size_t N>
FILIGREE_INLINE Doubles<N> with_bits(Doubles<N> x, std::uint64_t kept, double set) {
    return bits_as<double>((bits_as<std::uint64_t>(x) & kept) | std::bit_cast<std::uint64_t>(set));
}

/// The coefficients `term(first)`, `term(first + step)` and so on.
template <std::size_t Count, class Term>
constexpr std::array<double, Count> series_of(int first, int step, const Term& term) {
    std::array<double, Count> all{};
    for (std::size_t k = 0; k < Count; ++k) all[k] = term(first + step * static_cast<int>(k));
    return all;
}

constexpr double over_factorial(int n) {
    double factorial = 1;
    for (int k = 2; k <= n; ++k) factorial *= k;
    return 1 / factorial;
}

constexpr double over_number(int n) {
    return 1.0 / n;
}

/// The coefficients start with the constant one.
template <std::size_t N, std::size_t Count>
FILIGREE_INLINE Doubles<N> polynomial(Doubles<N> x, const std::array<double, Count>& coefficients) {
    // The even and the odd terms make two chains, which the processor overlaps.
    static_assert(Count % 2 == 0);
    const Doubles<N> xx = x * x;
    Doubles<N> even = coefficients[Count - 2], odd = coefficients[Count - 1];
#pragma GCC unroll 16
    for (std::size_t k = Count - 2; k > 0; k -= 2) {
        even = even * xx + coefficients[k - 2];
        odd = odd * xx + coefficients[k - 1];
    }
    return even + x * odd;
}

template <std::size_t N>
FILIGREE_INLINE Doubles<N> floor_of(Doubles<N> x) {
    const Doubles<N> nearest = copysign((abs(x) + 0x1p52) - 0x1p52, x);
    return select(abs(x) < 0x1p52, select(nearest > x, nearest - 1, nearest), x);
}

/// The sine of x + `quarters` × π/2. Beyond a million, its error is that of the last bit of x.
template <std::size_t N>
FILIGREE_INLINE Doubles<N> turned_sine(Doubles<N> x, double quarters) {
    static constexpr auto sine_terms = series_of<8>(3, 2, over_factorial);
    static constexpr auto cosine_terms = series_of<8>(2, 2, over_factorial);
    const Doubles<N> shifted = x * (2 / std::numbers::pi) + rounding_shift, whole = shifted - rounding_shift;
    // These three parts add up to π/2. The limits keep the result small where x is too large to have a phase.
    const Doubles<N> rest = min(1.0, max(-1.0, ((x - whole * 0x1.921fb544p0) - whole * 0x1.0b4611a6p-34) -
                                                   whole * 0x1.3198a2e037073p-69));
    const Doubles<N> z = -(rest * rest), quadrant = shifted + quarters;
    const Doubles<N> value = select(with_bits(quadrant, 1, 1.0) > 1, 1 + z * polynomial(z, cosine_terms),
                                    rest + rest * z * polynomial(z, sine_terms));
    return value ^ with_bits(shifted_left<62>(quadrant), std::uint64_t{1} << 63U, 0.0);
}

template <std::size_t N>
FILIGREE_INLINE Doubles<N> exponential(Doubles<N> given) {
    static constexpr auto terms = series_of<12>(2, 1, over_factorial);
    const Doubles<N> x = min(710.0, max(-746.0, given));
    const Doubles<N> whole = (x * std::numbers::log2e + rounding_shift) - rounding_shift;
    const Doubles<N> rest = (x - whole * ln2_high) - whole * ln2_low;
    // The power of two is applied in halves, each of which is a normal number.
    const Doubles<N> half = (whole * 0.5 + rounding_shift) - rounding_shift;
    return (1 + (rest + rest * rest * polynomial(rest, terms))) *
           shifted_left<52>(half + (rounding_shift + 1023)) *
           shifted_left<52>((whole - half) + (rounding_shift + 1023));
}

template <std::size_t N>
FILIGREE_INLINE Doubles<N> logarithm(Doubles<N> given) {
    static constexpr auto terms = series_of<10>(3, 2, over_number);
    constexpr double endless = std::numeric_limits<double>::infinity();
    constexpr std::uint64_t fraction_bits = (std::uint64_t{1} << 52U) - 1;
    const auto is_tiny = given < 0x1p-1000;
    const Doubles<N> x = select(is_tiny, given * 0x1p100, given), fraction = with_bits(x, fraction_bits, 1.0);
    const Doubles<N> field =
        bits_as<double>(Pack<std::uint64_t, N>(hn::ShiftRight<52>(bits_as<std::uint64_t>(x).raw)));
    const auto is_high = fraction > std::numbers::sqrt2;
    const Doubles<N> exponent = with_bits(field, 0x7FF, 0x1p52) -
                                select(is_tiny, Doubles<N>(0x1p52 + 1123), 0x1p52 + 1023) +
                                select(is_high, Doubles<N>(1), 0);
    // ln(1 + f) = 2 atanh(s), which is f - s f + 2 s³/3 + …
    const Doubles<N> f = select(is_high, fraction * 0.5, fraction) - 1, s = f / (f + 2), z = s * s;
    const Doubles<N> value =
        exponent * ln2_high + (f + (exponent * ln2_low - s * (f - 2 * z * polynomial(z, terms))));
    return select(given > 0, select(given < endless, value, endless),
                  select(equal(given, 0), Doubles<N>(-endless), std::numeric_limits<double>::quiet_NaN()));
}

template <std::size_t N>
FILIGREE_INLINE Doubles<N> arc_tangent(Doubles<N> x) {
    static constexpr auto terms = series_of<20>(3, 2, over_number);
    // The angle is measured from the nearest of 0, π/4 and π/2.
    const Doubles<N> size = abs(x);
    const auto is_steep = size > std::numbers::sqrt2 + 1, is_low = size < std::numbers::sqrt2 - 1;
    const Doubles<N> rest =
        select(is_low, size, select(is_steep, Doubles<N>(-1), size - 1) / select(is_steep, size, size + 1));
    const Doubles<N> base =
        select(is_low, Doubles<N>(0), select(is_steep, Doubles<N>(std::numbers::pi / 2), std::numbers::pi / 4));
    const Doubles<N> z = -(rest * rest);
    return copysign(base + (rest + rest * z * polynomial(z, terms)), x);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
