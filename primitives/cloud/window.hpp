// The part of each strand, or of a cloud, that is drawn.
#pragma once

#include <compare>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// Its ends are shares of each strand, from 0 to 1, or else values in a column of the data, such as times. An
/// end that is infinite hides nothing.
struct Window {
    double from = -infinity, to = infinity;

    bool shows_all() const { return *this == Window(); }
    auto operator<=>(const Window&) const = default;
};

/// The points within the window. If `times` has a value for each point, the window is in those values, and
/// includes both ends. Otherwise it is in shares of the rows of each strand, and `breaks` holds the rows after
/// the first that begin a strand.
PointSet revealed(const PointSet& set, const Buffer<double>& times, const Buffer<std::uint32_t>& breaks,
                  const Window& window);

}  // namespace filigree
