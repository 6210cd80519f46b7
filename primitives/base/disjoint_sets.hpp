// A union-find structure, which keeps track of the elements that have been joined, directly or through others.
#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace filigree {

class DisjointSets {
public:
    explicit DisjointSets(std::size_t count = 0) { reset(count); }

    void reset(std::size_t count) {
        parents_.resize(count);
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    /// Returns the representative of the set that holds `member`, which is the set's lowest element.
    std::uint32_t root(std::uint32_t member) {
        while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
        return member;
    }

    /// Merges the sets of `a` and `b`. Returns whether they were different sets.
    bool join(std::uint32_t a, std::uint32_t b) {
        a = root(a);
        b = root(b);
        parents_[a < b ? b : a] = a < b ? a : b;
        return a != b;
    }

private:
    std::vector<std::uint32_t> parents_;
};

}  // namespace filigree
