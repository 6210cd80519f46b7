// Gives distinct keys consecutive numbers in order of first appearance, as vertex welding needs.
#pragma once

#include <bit>

#include "primitives/base/arrays.hpp"
#include "primitives/base/random.hpp"

namespace filigree {

using WideKey = std::array<std::uint64_t, 3>;

/// Returns a hash key that is equal for equal positions. Adding zero turns -0 into 0.
inline WideKey position_key(const Vec3& p) {
    return std::bit_cast<WideKey>(std::array{p.x() + 0.0, p.y() + 0.0, p.z() + 0.0});
}

/// A hash table with open addressing, which is several times quicker and smaller than the standard one.
class KeyNumbering {
public:
    static constexpr std::uint32_t absent = ~0U;

    std::size_t size() const { return keys_.size(); }

    std::uint32_t find(const WideKey& key) const { return slots_[slot_of(key)]; }

    /// Returns the key's number. A key that is new is inserted, and gets the next number, which is the old
    /// size().
    std::uint32_t number(const WideKey& key) {
        std::uint32_t& slot = slots_[slot_of(key)];
        if (slot != absent) return slot;
        slot = static_cast<std::uint32_t>(size());
        keys_.push_back(key);
        if (2 * size() > slots_.size()) {
            slots_.assign(2 * slots_.size(), absent);
            for (std::uint32_t k = 0; k < size(); ++k) slots_[slot_of(keys_[k])] = k;
        }
        return static_cast<std::uint32_t>(size() - 1);
    }

private:
    std::size_t slot_of(const WideKey& key) const {
        const std::size_t mask = slots_.size() - 1;
        std::size_t slot = mix(mix(mix(key[0]) + key[1]) + key[2]) & mask;
        while (slots_[slot] != absent && keys_[slots_[slot]] != key) slot = (slot + 1) & mask;
        return slot;
    }

    Buffer<WideKey> keys_;
    Buffer<std::uint32_t> slots_ = Buffer<std::uint32_t>(16, absent);
};

}  // namespace filigree
