// Structure-of-arrays storage for batches of values, which kernels take a pack at a time.
//
// A batch has numbered lanes, and each of its quantities is a Column. A kernel that is given a range of lanes
// also reads and overwrites those after it, up to the end of its last pack. So the ranges of a batch must be
// worked on in ascending order, and what lies beyond the last may be anything.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "primitives/base/algebra.hpp"
#include "primitives/simd/kernel.hpp"

namespace filigree {

inline constexpr std::size_t batch_size = 256;
/// The most lanes that any instruction set takes at once.
inline constexpr std::size_t widest_pack = 16;

/// A number for each lane. Like an array, it holds zeros only if it is initialised with `{}`.
template <class T, std::size_t Size = batch_size>
class Column {
public:
    T operator[](std::size_t lane) const { return values_[lane]; }
    void set(std::size_t lane, T value) { values_[lane] = value; }
    void fill(std::size_t first, std::size_t end, T value) { std::fill(data() + first, data() + end, value); }
    const T* data() const { return values_.data(); }
    T* data() { return values_.data(); }

private:
    /// The padding holds a last pack. As an odd number of cache lines, it also keeps neighbouring columns from
    /// mapping to the same cache sets.
    alignas(64) std::array<T, Size + (sizeof(T) == 8 ? 24 : widest_pack)> values_;
};

/// A vector or a colour for each lane, kept as a column for each coordinate.
template <class T, std::size_t Size>
    requires(T::SizeAtCompileTime == 3)
class Column<T, Size> {
public:
    T operator[](std::size_t lane) const { return {x[lane], y[lane], z[lane]}; }
    void set(std::size_t lane, const T& value) {
        x.set(lane, value[0]);
        y.set(lane, value[1]);
        z.set(lane, value[2]);
    }
    void fill(std::size_t first, std::size_t end, const T& value) {
        x.fill(first, end, value[0]);
        y.fill(first, end, value[1]);
        z.fill(first, end, value[2]);
    }

    Column<typename T::Scalar, Size> x, y, z;
};

struct Lanes {
    std::size_t first, end;
};

/// A set of a batch's lanes, as a bit for each.
class Selection {
public:
    /// It walks the lanes in ascending order.
    class Iterator {
    public:
        explicit Iterator(const Selection& lanes) : words_(lanes.words_.data()), rest_(words_[0]) {
            skip_empty();
        }

        std::size_t operator*() const { return 64 * word_ + std::countr_zero(rest_); }
        Iterator& operator++() {
            rest_ &= rest_ - 1;
            skip_empty();
            return *this;
        }
        bool operator==(std::default_sentinel_t /*end*/) const { return rest_ == 0; }

    private:
        void skip_empty() {
            while (rest_ == 0 && word_ + 1 < word_count) rest_ = words_[++word_];
        }

        const std::uint64_t* words_;
        std::uint64_t rest_;
        std::size_t word_ = 0;
    };

    Selection() = default;
    /// The lanes for which `test(lane)` is true.
    template <class Test>
    Selection(Lanes lanes, const Test& test) {
        for (std::size_t lane = lanes.first; lane < lanes.end; ++lane) add(lane, test(lane) ? 1 : 0);
    }

    static Selection all() {
        Selection every;
        every.words_.fill(~std::uint64_t{0});
        return every;
    }

    /// Adds the lanes from `first` on whose bits are set. They must lie within one aligned run of 64.
    void add(std::size_t first, std::uint64_t bits = 1) { words_[first / 64] |= bits << first % 64; }
    void remove(std::size_t lane) { words_[lane / 64] &= ~(std::uint64_t{1} << lane % 64); }
    /// The bits of `count` lanes, which must lie within one aligned run of 64.
    unsigned bits(std::size_t first, std::size_t count) const {
        return static_cast<unsigned>(words_[first / 64] >> first % 64) & ((1U << count) - 1);
    }

    /// Those of the lanes that come before `end`.
    Selection before(std::size_t end) const {
        Selection kept = *this;
        for (std::size_t k = end / 64; k < word_count; ++k)
            kept.words_[k] &= k == end / 64 ? (std::uint64_t{1} << end % 64) - 1 : 0;
        return kept;
    }
    /// The first `count` of the lanes, or all if there are no more.
    Selection first(std::size_t count) const {
        if (size() <= count) return *this;
        Iterator lane = begin();
        while (count-- > 0) ++lane;
        return before(*lane);
    }
    Selection without(const Selection& others) const {
        Selection kept = *this;
        for (std::size_t k = 0; k < word_count; ++k) kept.words_[k] &= ~others.words_[k];
        return kept;
    }
    Selection with(const Selection& others) const {
        return all().without(all().without(*this).without(others));
    }
    Selection shared_with(const Selection& others) const { return without(without(others)); }

    std::size_t size() const {
        std::size_t count = 0;
        for (const std::uint64_t word : words_) count += std::popcount(word);
        return count;
    }
    bool empty() const { return begin() == end(); }
    Iterator begin() const { return Iterator(*this); }
    static std::default_sentinel_t end() { return {}; }

private:
    static constexpr std::size_t word_count = batch_size / 64;

    std::array<std::uint64_t, word_count> words_{};
};

/// Those of the first `count` lanes that hold this value, and that hold a positive one.
FILIGREE_KERNEL(Selection, lanes_equal_to, (const Column<int>& column, std::size_t count, int value));
FILIGREE_KERNEL(Selection, positive_lanes, (const Column<double>& column, std::size_t count));

}  // namespace filigree
