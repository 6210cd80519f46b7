// Many values side by side, laid out so that the compiler can work on several at once.
//
// A batch has numbered lanes. Each of its quantities is a Column, and a stage of the tracer is a loop of plain
// scalar code over the lanes. Such a loop is vectorised if it calls only inline functions, and indexes columns
// by the lane alone.
#pragma once

#include <array>
#include <cstdint>
#include <type_traits>

#include <utility>
#include "primitives/base/algebra.hpp"

namespace filigree {

inline constexpr std::size_t batch_size = 256;

/// A number for each lane. Like an array, it holds zeros only if it is initialised with `{}`.
template <class T>
class Column {
public:
    T operator[](std::size_t lane) const { return values_[lane]; }
    void set(std::size_t lane, T value) { values_[lane] = value; }

private:
    /// The spare line keeps neighbouring columns out of the same set of the processor's cache.
    alignas(64) std::array<T, batch_size + 64 / sizeof(T)> values_;
};

/// A vector or a colour for each lane, kept as a column for each coordinate.
template <class T>
    requires(T::SizeAtCompileTime == 2 || T::SizeAtCompileTime == 3)
class Column<T> {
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

private:
    std::array<Column<typename T::Scalar>, T::SizeAtCompileTime> parts_;
};

struct Lanes {
    std::size_t first, end;
};

/// Calls `body(lane)` for each, in any order or at once, so a call must touch no other lane. What the body
/// captures by value is known not to change, and stays in registers.
template <class Body>
void each_lane(Lanes lanes, Body body) {
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (std::size_t lane = lanes.first; lane < lanes.end; ++lane) body(lane);
}

/// A copy, if that is cheap. A loop that reads a member under some condition is vectorised only if the object
/// is its own.
template <class T>
std::conditional_t<std::is_trivially_destructible_v<T>, T, const T&> local_copy(const T& thing) {
    return thing;
}

/// The lanes that pass a test, found without a branch that could be mispredicted.
class Selection {
public:
    template <class Test>
    Selection(Lanes lanes, const Test& test) {
        for (std::size_t lane = lanes.first; lane < lanes.end; ++lane) {
            lanes_[size_] = static_cast<std::uint16_t>(lane);
            size_ += test(lane) ? 1 : 0;
        }
    }

    /// Moves the lanes that pass a test to a selection of their own.
    template <class Test>
    Selection take(const Test& test) {
        Selection taken;
        const std::size_t count = std::exchange(size_, 0);
        for (std::size_t k = 0; k < count; ++k) {
            const std::uint16_t lane = taken.lanes_[taken.size_] = lanes_[size_] = lanes_[k];
            const std::size_t passes = test(lane) ? 1 : 0;
            taken.size_ += passes;
            size_ += 1 - passes;
        }
        return taken;
    }

    std::size_t size() const { return size_; }
    const std::uint16_t* begin() const { return lanes_.data(); }
    const std::uint16_t* end() const { return lanes_.data() + size_; }

private:
    Selection() = default;

    std::array<std::uint16_t, batch_size> lanes_;
    std::size_t size_ = 0;
};

}  // namespace filigree
