// The keys that draw only a part of each strand, or of a cloud.
#pragma once

#include "primitives/cloud/window.hpp"
#include "renderer/objects/common/coloring.hpp"

namespace filigree {

/// What the `reveal` of an object type may be measured in.
enum class Reveals { by_share, by_share_or_column };

/// Framing and colours are those of the whole object, however little of it is revealed.
struct Revealing {
    /// The ends of `reveal` that were given. A single number is the second.
    std::array<std::optional<double>, 2> reveal;
    std::optional<ColumnKey> reveal_by;

    Window window() const;
    /// The share of the object that the window spans. `range` is that of the values in `reveal_by`.
    double revealed_share(const std::optional<ValueSpan>& range = {}) const;
    /// Whether the window lies wholly outside that range.
    bool misses(const std::optional<ValueSpan>& range) const {
        return range && (window().to < (*range)[0] || window().from > (*range)[1]);
    }

    std::vector<Key> reveal_keys(Reveals how);
    void check_reveal(Checker& checker, bool is_density) const;
};

}  // namespace filigree
