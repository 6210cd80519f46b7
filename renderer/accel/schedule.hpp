// Takes turns among rays that walk a tree, each with its own stack.
//
// In each turn, every ray takes one step. The rays are first sorted, without branches, into those that are at a
// node and those that are at a leaf. So no branch depends on a ray, and the processor overlaps several rays'
// work.
#pragma once

#include <array>

#include "primitives/simd/pack.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

/// The place at the bottom of each stack. Greater places are nodes, and lesser ones are leaves.
inline constexpr std::int32_t walk_over = -1;

template <class Item>
FILIGREE_INLINE void prefetch_all(const Item& item) {
    for (std::size_t line = 0; line < sizeof(Item); line += 64)
        __builtin_prefetch(reinterpret_cast<const char*>(&item) + line);
}

/// How many rays walk at once. More would not fit in the processor's first cache.
inline constexpr std::size_t most_walks = 48;
/// This many are quicker one at a time, with ordinary branches.
inline constexpr std::size_t few_walks = 2;

/// The caller keeps `most_walks` walks in an array. A walk's number is its offset there, in bytes.
template <class Walk>
class Schedule {
public:
    /// Walks, and the place that each is at.
    struct Visits {
        std::array<std::int32_t, most_walks + width> walks, places;
        std::size_t count = 0;

        FILIGREE_INLINE void add(std::int32_t walk, std::int32_t place) {
            walks[count] = walk;
            places[count++] = place;
        }
    };

    FILIGREE_INLINE explicit Schedule(Walk* walks) : walks_(reinterpret_cast<char*>(walks)) {
        for (std::size_t k = 0; k < most_walks; k += width)
            store(&idle_[k], (iota<std::int32_t>() + static_cast<std::int32_t>(k)) *
                                 static_cast<std::int32_t>(sizeof(Walk)));
    }

    FILIGREE_INLINE Walk& operator[](std::int32_t number) const {
        return *reinterpret_cast<Walk*>(walks_ + static_cast<std::uint32_t>(number));
    }

    FILIGREE_INLINE bool has_room() const { return idle_count_ > 0; }
    FILIGREE_INLINE std::int32_t take_idle() { return idle_[--idle_count_]; }

    /// Deals the next visits out to those at nodes and those at leaves. Walks that are over become idle.
    FILIGREE_INLINE void sort() {
        auto& [next, to_nodes, to_leaves] = visits;
        const std::size_t count = next.count;
        std::size_t nodes = 0, leaves = 0, idle = idle_count_;
        for (std::size_t k = 0; k < count; k += width) {
            const Int walks = load(&next.walks[k]), places = load(&next.places[k]);
            const unsigned used = (1U << std::min(count - k, width)) - 1;
            const unsigned at_node = bits_of(places > walk_over) & used,
                           at_leaf = bits_of(places < walk_over) & used;
            store_chosen(&to_nodes.walks[nodes], walks, at_node);
            store_chosen(&to_nodes.places[nodes], places, at_node);
            store_chosen(&to_leaves.walks[leaves], walks, at_leaf);
            store_chosen(&to_leaves.places[leaves], places, at_leaf);
            store_chosen(&idle_[idle], walks, used ^ at_node ^ at_leaf);
            nodes += __builtin_popcount(at_node);
            leaves += __builtin_popcount(at_leaf);
            idle += __builtin_popcount(used ^ at_node ^ at_leaf);
        }
        to_nodes.count = nodes;
        to_leaves.count = leaves;
        idle_count_ = idle;
    }

    struct {
        Visits next, to_nodes, to_leaves;
    } visits;

private:
    char* walks_;
    std::array<std::int32_t, most_walks + width> idle_;
    std::size_t idle_count_ = most_walks;
};

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
