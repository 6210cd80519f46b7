// Packs of numbers that are computed together, in Highway's vectors, for one instruction set.
//
// The build compiles each *_simd.cpp file once for each set, with FILIGREE_SET as the set's name. All other
// sources get the plain set, whose packs hold one number. Code that uses packs stands between
// HWY_BEFORE_NAMESPACE() and HWY_AFTER_NAMESPACE(), in the namespace filigree::FILIGREE_SET. Only that code is
// compiled for the set, so it must not hand a pack to other code, such as the standard library's.
//
// Every operation here rounds as IEEE 754 says, and none is fused, so all sets give the same bits.
#pragma once

#ifndef FILIGREE_SET
#define FILIGREE_SET plain
#define HWY_COMPILE_ONLY_SCALAR
#else
#define HWY_COMPILE_ONLY_STATIC
#endif
// Highway's own assertions would need its library, of which nothing else is used.
#define HWY_IS_DEBUG_BUILD 0
#include <hwy/highway.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <type_traits>

#define FILIGREE_INLINE [[gnu::always_inline]] inline

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

namespace hn = hwy::HWY_NAMESPACE;

/// How many floats fill a register.
inline constexpr std::size_t width = HWY_LANES(float);

/// Whether N numbers need more than one register. Their pack is then a pair of halves.
template <class T, std::size_t N>
inline constexpr bool is_split = N > HWY_LANES(T);

template <class T, std::size_t N, bool Split = is_split<T, N>>
struct Pack {
    using Tag = hn::CappedTag<T, N>;
    using Number = T;
    hn::Vec<Tag> raw;

    Pack() = default;
    FILIGREE_INLINE Pack(T each) : raw(hn::Set(Tag(), each)) {}
    FILIGREE_INLINE Pack(hn::Vec<Tag> vector) : raw(vector) {}
};

template <class T, std::size_t N>
struct Pack<T, N, true> {
    using Number = T;
    Pack<T, N / 2> low, high;

    Pack() = default;
    FILIGREE_INLINE Pack(T each) : low(each), high(each) {}
    FILIGREE_INLINE Pack(Pack<T, N / 2> first, Pack<T, N / 2> second) : low(first), high(second) {}
};

/// The result of a comparison. T is float for lanes of 32 bits, and double for those of 64.
template <class T, std::size_t N, bool Split = is_split<T, N>>
struct Mask {
    hn::Mask<hn::CappedTag<T, N>> raw;
};

template <class T, std::size_t N>
struct Mask<T, N, true> {
    Mask<T, N / 2> low, high;
};

template <class T>
using FloatOfSize = std::conditional_t<sizeof(T) == 4, float, double>;

using Float = Pack<float, width>;
using Double = Pack<double, width>;
using Int = Pack<std::int32_t, width>;
using Uint = Pack<std::uint32_t, width>;
using Bool = Mask<float, width>;

// NOLINTBEGIN(bugprone-macro-parentheses)
/// Defines a function of two packs, either of which may be given as a single number.
#define FILIGREE_OF_TWO_PACKS(Result, name, ...)                           \
    template <class T, std::size_t N>                                      \
    FILIGREE_INLINE Result name(Pack<T, N> a, Pack<T, N> b) {              \
        if constexpr (is_split<T, N>) {                                    \
            return {name(a.low, b.low), name(a.high, b.high)};             \
        } else {                                                           \
            return {__VA_ARGS__};                                          \
        }                                                                  \
    }                                                                      \
    template <class T, std::size_t N>                                      \
    FILIGREE_INLINE Result name(Pack<T, N> a, std::type_identity_t<T> b) { \
        return name(a, Pack<T, N>(b));                                     \
    }                                                                      \
    template <class T, std::size_t N>                                      \
    FILIGREE_INLINE Result name(std::type_identity_t<T> a, Pack<T, N> b) { \
        return name(Pack<T, N>(a), b);                                     \
    }
#define FILIGREE_PACK Pack<T, N>
#define FILIGREE_MASK Mask<FloatOfSize<T>, N>
#define FILIGREE_COMPARISON(name, Compare)     \
    FILIGREE_OF_TWO_PACKS(FILIGREE_MASK, name, \
                          hn::RebindMask(hn::CappedTag<FloatOfSize<T>, N>(), hn::Compare(a.raw, b.raw)))
#define FILIGREE_OF_ONE_PACK(name, ...)             \
    template <class T, std::size_t N>               \
    FILIGREE_INLINE Pack<T, N> name(Pack<T, N> a) { \
        if constexpr (is_split<T, N>) {             \
            return {name(a.low), name(a.high)};     \
        } else {                                    \
            return __VA_ARGS__;                     \
        }                                           \
    }
#define FILIGREE_OF_TWO_MASKS(name, Combine)                      \
    template <class T, std::size_t N>                             \
    FILIGREE_INLINE Mask<T, N> name(Mask<T, N> a, Mask<T, N> b) { \
        if constexpr (is_split<T, N>) {                           \
            return {name(a.low, b.low), name(a.high, b.high)};    \
        } else {                                                  \
            return {hn::Combine(a.raw, b.raw)};                   \
        }                                                         \
    }
// NOLINTEND(bugprone-macro-parentheses)

FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, operator+, hn::Add(a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, operator-, hn::Sub(a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, operator*, hn::Mul(a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, operator/, hn::Div(a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, operator&, hn::And(a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, operator|, hn::Or(a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, operator^, hn::Xor(a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, copysign, hn::CopySign(a.raw, b.raw))
// Both give their second argument if either is NaN. That is what x86 does, and the others must be made to.
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, min, hn::Min(a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, max, hn::Max(a.raw, b.raw))
#elif HWY_TARGET == HWY_SCALAR
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, min, a.raw.raw < b.raw.raw ? a.raw.raw : b.raw.raw)
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, max, a.raw.raw > b.raw.raw ? a.raw.raw : b.raw.raw)
#else
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, min, hn::IfThenElse(hn::Lt(a.raw, b.raw), a.raw, b.raw))
FILIGREE_OF_TWO_PACKS(FILIGREE_PACK, max, hn::IfThenElse(hn::Gt(a.raw, b.raw), a.raw, b.raw))
#endif
FILIGREE_COMPARISON(operator<, Lt)
FILIGREE_COMPARISON(operator>, Gt)
FILIGREE_COMPARISON(operator<=, Le)
FILIGREE_COMPARISON(operator>=, Ge)
FILIGREE_COMPARISON(equal, Eq)
FILIGREE_OF_ONE_PACK(operator-, hn::Neg(a.raw))
#if HWY_TARGET == HWY_SCALAR
// Highway's own scalar versions keep the sign of a negative zero, and in some releases only estimate the root.
FILIGREE_OF_ONE_PACK(abs, std::abs(a.raw.raw))
FILIGREE_OF_ONE_PACK(sqrt, std::sqrt(a.raw.raw))
#else
FILIGREE_OF_ONE_PACK(abs, hn::Abs(a.raw))
FILIGREE_OF_ONE_PACK(sqrt, hn::Sqrt(a.raw))
#endif
FILIGREE_OF_TWO_MASKS(operator&, And)
FILIGREE_OF_TWO_MASKS(operator|, Or)
FILIGREE_OF_TWO_MASKS(operator^, Xor)

#undef FILIGREE_OF_TWO_PACKS
#undef FILIGREE_PACK
#undef FILIGREE_MASK
#undef FILIGREE_COMPARISON
#undef FILIGREE_OF_ONE_PACK
#undef FILIGREE_OF_TWO_MASKS

template <class T, std::size_t N>
FILIGREE_INLINE Mask<T, N> operator!(Mask<T, N> mask) {
    if constexpr (is_split<T, N>) {
        return {!mask.low, !mask.high};
    } else {
        return {hn::Not(mask.raw)};
    }
}

FILIGREE_INLINE Uint operator<<(Uint a, int bits) {
    return hn::ShiftLeftSame(a.raw, bits);
}

template <std::size_t N>
FILIGREE_INLINE Pack<std::uint32_t, N> operator>>(Pack<std::uint32_t, N> a, int bits) {
    if constexpr (is_split<std::uint32_t, N>) {
        return {a.low >> bits, a.high >> bits};
    } else {
        return hn::ShiftRightSame(a.raw, bits);
    }
}

/// A NaN gives `least`.
template <class T, std::size_t N>
FILIGREE_INLINE Pack<T, N> clamp(Pack<T, N> a, std::type_identity_t<Pack<T, N>> least,
                                 std::type_identity_t<Pack<T, N>> most) {
    return min(max(a, least), most);
}

/// Reads N numbers, from any address.
template <std::size_t N = width, class T>
FILIGREE_INLINE Pack<T, N> load(const T* from) {
    if constexpr (is_split<T, N>) {
        return {load<N / 2>(from), load<N / 2>(from + N / 2)};
    } else {
        return hn::LoadU(hn::CappedTag<T, N>(), from);
    }
}

template <class T, std::size_t N>
FILIGREE_INLINE void store(T* to, Pack<T, N> a) {
    if constexpr (is_split<T, N>) {
        store(to, a.low);
        store(to + N / 2, a.high);
    } else {
        hn::StoreU(a.raw, hn::CappedTag<T, N>(), to);
    }
}

/// The numbers 0, 1, 2 and so on.
template <class T, std::size_t N = width>
FILIGREE_INLINE Pack<T, N> iota() {
    static constexpr T numbers[]{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load<N>(numbers);
}

template <class T, std::size_t N>
FILIGREE_INLINE Pack<T, N / 2> low_half(Pack<T, N> a) {
    if constexpr (is_split<T, N>) {
        return a.low;
    } else {
#if HWY_TARGET != HWY_SCALAR
        return hn::LowerHalf(hn::CappedTag<T, N / 2>(), a.raw);
#endif
    }
}

template <class T, std::size_t N>
FILIGREE_INLINE Pack<T, N / 2> high_half(Pack<T, N> a) {
    if constexpr (is_split<T, N>) {
        return a.high;
    } else {
#if HWY_TARGET != HWY_SCALAR
        return hn::UpperHalf(hn::CappedTag<T, N / 2>(), a.raw);
#endif
    }
}

template <class T, std::size_t N>
FILIGREE_INLINE Pack<T, 2 * N> joined(Pack<T, N> low, Pack<T, N> high) {
    if constexpr (is_split<T, 2 * N>) {
        return {low, high};
    } else {
#if HWY_TARGET != HWY_SCALAR
        return hn::Combine(hn::CappedTag<T, 2 * N>(), high.raw, low.raw);
#endif
    }
}

template <class T, std::size_t N>
FILIGREE_INLINE T first_lane(Pack<T, N> a) {
    if constexpr (is_split<T, N>) {
        return first_lane(a.low);
    } else {
        return hn::GetLane(a.raw);
    }
}

/// These three combine the halves again and again, so their order is the same whatever a register holds.
template <class T, std::size_t N>
FILIGREE_INLINE T sum_of(Pack<T, N> a) {
    if constexpr (N == 1) {
        return first_lane(a);
    } else {
        return sum_of(low_half(a) + high_half(a));
    }
}

template <class T, std::size_t N>
FILIGREE_INLINE T least_of(Pack<T, N> a) {
    if constexpr (N == 1) {
        return first_lane(a);
    } else {
        return least_of(min(low_half(a), high_half(a)));
    }
}

template <class T, std::size_t N>
FILIGREE_INLINE T greatest_of(Pack<T, N> a) {
    if constexpr (N == 1) {
        return first_lane(a);
    } else {
        return greatest_of(max(low_half(a), high_half(a)));
    }
}

/// The same bits, as numbers of another type of the same size.
template <class To, class T, std::size_t N>
FILIGREE_INLINE Pack<To, N> bits_as(Pack<T, N> a) {
    if constexpr (is_split<T, N>) {
        return {bits_as<To>(a.low), bits_as<To>(a.high)};
    } else {
        return hn::BitCast(hn::CappedTag<To, N>(), a.raw);
    }
}

/// Converts between floats and doubles, or floats and signed integers. A float must fit the integer.
template <class To, class T, std::size_t N>
FILIGREE_INLINE Pack<To, N> to(Pack<T, N> a) {
    if constexpr (std::is_same_v<To, T>) {
        return a;
    } else if constexpr (N == 1) {
        return static_cast<To>(first_lane(a));
    } else if constexpr (is_split<To, N> || is_split<T, N>) {
        return joined(to<To>(low_half(a)), to<To>(high_half(a)));
    } else if constexpr (sizeof(To) > sizeof(T)) {
        return hn::PromoteTo(hn::CappedTag<To, N>(), a.raw);
    } else if constexpr (sizeof(To) < sizeof(T)) {
        return hn::DemoteTo(hn::CappedTag<To, N>(), a.raw);
    } else {
        return hn::ConvertTo(hn::CappedTag<To, N>(), a.raw);
    }
}

/// Takes each lane from `yes` where the mask is set, and from `no` elsewhere.
template <class M, class T, std::size_t N>
FILIGREE_INLINE Pack<T, N> select(Mask<M, N> mask, Pack<T, N> yes, std::type_identity_t<Pack<T, N>> no) {
    if constexpr (sizeof(M) != sizeof(T)) {
        return select(to<FloatOfSize<T>>(select(mask, Pack<M, N>(1), 0)) > 0, yes, no);
    } else if constexpr (is_split<T, N>) {
        return {select(mask.low, yes.low, no.low), select(mask.high, yes.high, no.high)};
    } else {
        return hn::IfThenElse(hn::RebindMask(hn::CappedTag<T, N>(), mask.raw), yes.raw, no.raw);
    }
}

/// A comparison of doubles, in the form that can be combined with those of floats.
FILIGREE_INLINE Bool narrowed(Mask<double, width> mask) {
    return to<float>(select(mask, Double(1), 0)) > 0;
}

/// A bit for each lane in which the mask is set.
template <class T, std::size_t N>
FILIGREE_INLINE unsigned bits_of(Mask<T, N> mask) {
    if constexpr (is_split<T, N>) {
        return bits_of(mask.low) | bits_of(mask.high) << (N / 2);
    } else {
        std::uint8_t bytes[8];
        hn::StoreMaskBits(hn::CappedTag<T, N>(), mask.raw, bytes);
        return N <= 8 ? bytes[0] : bytes[0] | static_cast<unsigned>(bytes[1]) << 8U;
    }
}

template <class T, std::size_t N>
FILIGREE_INLINE bool any(Mask<T, N> mask) {
    return bits_of(mask) != 0;
}

template <class T, std::size_t N>
FILIGREE_INLINE bool all(Mask<T, N> mask) {
    return bits_of(mask) == (1U << N) - 1;
}

/// For each choice among N lanes, the shuffle that moves them to the front. A lane is `Parts` of its elements.
template <std::size_t N, std::size_t Parts>
alignas(64) inline constexpr auto compressing_shuffles = [] {
    std::array<std::array<std::uint8_t, N * Parts>, std::size_t{1} << N> table{};
    for (std::size_t chosen = 0; chosen < table.size(); ++chosen) {
        for (std::size_t part = 0, count = 0; part < N * Parts; ++part) {
            if ((chosen >> part / Parts & 1U) != 0) table[chosen][count++] = static_cast<std::uint8_t>(part);
        }
    }
    return table;
}();

/// Stores the lanes whose bits are set, side by side. The places after them are overwritten too, up to N in
/// all. With GCC, Highway 1.0's own Compress copies its table to the stack for each call, except in AVX-512.
template <class T, std::size_t N>
FILIGREE_INLINE void store_chosen(T* to, Pack<T, N> a, unsigned chosen) {
    if constexpr (is_split<T, N>) {
        const unsigned low = chosen & ((1U << N / 2) - 1);
        store_chosen(to, a.low, low);
        store_chosen(to + __builtin_popcount(low), a.high, chosen >> N / 2);
    } else if constexpr (N == 1) {
        store(to, a);
    } else if constexpr (HWY_MAX_BYTES == 64 && sizeof(T) == 4) {
        const std::uint8_t bytes[8]{static_cast<std::uint8_t>(chosen), static_cast<std::uint8_t>(chosen >> 8U)};
        store(to, Pack<T, N>(hn::CompressBits(a.raw, bytes)));
    } else if constexpr (sizeof(a) == 16) {
        const hn::CappedTag<std::uint8_t, sizeof(a)> bytes;
        const auto shuffle = hn::LoadU(bytes, compressing_shuffles<N, sizeof(T)>[chosen].data());
        store(to, Pack<T, N>(hn::BitCast(hn::CappedTag<T, N>(),
                                         hn::TableLookupBytes(hn::BitCast(bytes, a.raw), shuffle))));
    } else {
        const hn::CappedTag<std::int32_t, sizeof(a) / 4> words;
        const hn::CappedTag<std::uint8_t, sizeof(a) / 4> bytes;
        const auto shuffle =
            hn::PromoteTo(words, hn::LoadU(bytes, compressing_shuffles<N, sizeof(T) / 4>[chosen].data()));
        const auto moved = hn::TableLookupLanes(hn::BitCast(words, a.raw), hn::IndicesFromVec(words, shuffle));
        store(to, Pack<T, N>(hn::BitCast(hn::CappedTag<T, N>(), moved)));
    }
}

/// Lane k of the result is the lane of `a` that lane k of `order` names.
template <class T, std::size_t N, std::size_t M>
FILIGREE_INLINE Pack<T, M> permuted(Pack<T, N> a, Pack<std::int32_t, M> order) {
    if constexpr (is_split<std::int32_t, M>) {
        return {permuted(a, order.low), permuted(a, order.high)};
    } else if constexpr (M == 1) {
        T numbers[N];
        store(numbers, a);
        return numbers[first_lane(order)];
    } else if constexpr (is_split<T, N>) {
        const Pack<std::int32_t, M> within = order & (N / 2 - 1);
        return select(order < N / 2, permuted(a.low, within), permuted(a.high, within));
    } else {
        return hn::TableLookupLanes(a.raw, hn::IndicesFromVec(hn::CappedTag<T, N>(), order.raw));
    }
}

/// As the mix32 of one number.
template <std::size_t N>
FILIGREE_INLINE Pack<std::uint32_t, N> mix32(Pack<std::uint32_t, N> x) {
    x = (x ^ x >> 16) * 0x85ebca6bU;
    x = (x ^ x >> 13) * 0xc2b2ae35U;
    return x ^ x >> 16;
}

FILIGREE_INLINE Float gather(const float* table, Int index) {
    return hn::GatherIndex(Float::Tag(), table, index.raw);
}

/// Interpolates in a table of `steps` + 1 numbers, which `share` runs through from 0 to 1.
FILIGREE_INLINE Float interpolated(const float* table, int steps, Float share) {
    const Float place = clamp(share, 0, 1) * static_cast<float>(steps);
    const Int below = min(to<std::int32_t>(place), steps - 1);
    const Float first = gather(table, below);
    return first + (place - to<float>(below)) * (gather(table + 1, below) - first);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
