// Structure-of-arrays storage for batches of values, laid out so that the compiler can vectorise loops.
//
// A batch has numbered lanes. Each of its quantities is a Column, and a stage of the tracer is a loop of plain
// scalar code over the lanes. Such a loop is vectorised if it calls only inline functions, and indexes columns
// by the lane alone.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "primitives/base/algebra.hpp"

namespace filigree {

inline constexpr std::size_t batch_size = 256;

/// A number for each lane. Like an array, it holds zeros only if it is initialised with `{}`.
template <class T, std::size_t Size = batch_size>
class Column {
public:
    T operator[](std::size_t lane) const { return values_[lane]; }
    void set(std::size_t lane, T value) { values_[lane] = value; }
    const T* data() const { return values_.data(); }
    T* data() { return values_.data(); }

private:
    /// One cache line of padding keeps neighbouring columns from mapping to the same cache set.
    alignas(64) std::array<T, Size + 64 / sizeof(T)> values_;
};

/// A vector or a colour for each lane, kept as a column for each coordinate.
template <class T, std::size_t Size>
    requires(T::SizeAtCompileTime == 2 || T::SizeAtCompileTime == 3)
class Column<T, Size> {
public:
    T operator[](std::size_t lane) const {
        if constexpr (T::SizeAtCompileTime == 2) {
            return {parts_[0][lane], parts_[1][lane]};
        } else {
            return {parts_[0][lane], parts_[1][lane], parts_[2][lane]};
        }
    }
    void set(std::size_t lane, const T& value) {
        parts_[0].set(lane, value[0]);
        parts_[1].set(lane, value[1]);
        if constexpr (T::SizeAtCompileTime == 3) parts_[2].set(lane, value[2]);
    }
    const typename T::Scalar* data(std::size_t coordinate) const { return parts_[coordinate].data(); }

private:
    std::array<Column<typename T::Scalar, Size>, T::SizeAtCompileTime> parts_;
};

struct Lanes {
    std::size_t first, end;
};

/// Calls `body(lane)` for each lane, in any order or in SIMD, so a call must touch no other lane. The compiler
/// knows that what `body` captures by value does not change, and keeps it in registers.
template <class Body>
void each_lane(Lanes lanes, Body body) {  // NOLINT(performance-unnecessary-value-param)
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (std::size_t lane = lanes.first; lane < lanes.end; ++lane) body(lane);
}

/// Returns a copy of `thing` if it is trivially destructible, and otherwise a reference. The compiler
/// vectorises a loop that reads a member conditionally only if the object is a local one.
template <class T>
std::conditional_t<std::is_trivially_destructible_v<T>, T, const T&> local_copy(const T& thing) {
    return thing;
}

/// For each 8-bit mask, the indices of its set bits in ascending order, packed one to a byte.
inline constexpr auto set_bits = [] {
    std::array<std::uint64_t, 256> table{};
    for (std::uint64_t mask = 0; mask < 256; ++mask) {
        for (std::uint64_t bit = 0, count = 0; bit < 8; ++bit) {
            if ((mask >> bit & 1U) != 0) table[mask] |= bit << (8 * count++);
        }
    }
    return table;
}();

/// The indices of the lanes that pass a test, in ascending order. The list is built eight lanes at a time,
/// because appending them singly would stall on a mispredicted branch, or on the position of the previous
/// store.
class Selection {
public:
    template <class Test>
    Selection(Lanes lanes, const Test& test) {
        static_assert(batch_size <= 256 && std::endian::native == std::endian::little);
        constexpr std::uint64_t each_byte = 0x0101010101010101, to_bits = 0x0102040810204080;
        std::array<std::uint8_t, batch_size + 8> passes;
        each_lane(lanes, [&](std::size_t lane) { passes[lane] = test(lane) ? 1 : 0; });
        std::memset(&passes[lanes.end], 0, 8);
        std::size_t size = 0;
        for (std::size_t first = lanes.first; first < lanes.end; first += 8) {
            std::uint64_t eight = 0;
            std::memcpy(&eight, &passes[first], 8);
            const std::uint64_t listed = set_bits[eight * to_bits >> 56U] + first * each_byte;
            std::memcpy(&lanes_[size], &listed, 8);
            size += eight * each_byte >> 56U;
        }
        size_ = size;
    }

    /// Moves the lanes that pass a test to a selection of their own.
    template <class Test>
    Selection take(const Test& test) {
        std::array<bool, batch_size> passes;
        for (std::size_t k = 0; k < size_; ++k) passes[k] = test(lanes_[k]);
        Selection taken({0, size_}, [&](std::size_t k) { return passes[k]; });
        Selection left({0, size_}, [&](std::size_t k) { return !passes[k]; });
        for (Selection* part : {&taken, &left}) {
            for (std::size_t k = 0, size = part->size_; k < size; ++k)
                part->lanes_[k] = lanes_[part->lanes_[k]];
        }
        *this = left;
        return taken;
    }

    /// Calls `copy(to, lane)` for each selected lane, with `to` counting up from `first`. The loop is
    /// vectorised if the selected lanes are consecutive.
    template <class Copy>
    void gather(std::size_t first, Copy copy) const {
        if (size_ > 0 && lanes_[size_ - 1] + 1U - lanes_[0] == size_) {
            each_lane({0, size_}, [copy, first, from = std::size_t{lanes_[0]}](std::size_t k) {
                copy(first + k, from + k);
            });
        } else {
            for (std::size_t k = 0; k < size_; ++k) copy(first + k, lanes_[k]);
        }
    }

    std::size_t size() const { return size_; }
    const std::uint8_t* begin() const { return lanes_.data(); }
    const std::uint8_t* end() const { return lanes_.data() + size_; }

private:
    std::array<std::uint8_t, batch_size + 8> lanes_;
    std::size_t size_ = 0;
};

}  // namespace filigree
