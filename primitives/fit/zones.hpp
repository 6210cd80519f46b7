// Which parts of a mesh each patch may be fitted to.
#pragma once

#include <algorithm>
#include <cstdint>
#include <set>
#include <vector>

namespace filigree {

/// A patch is matched only within its own zone, and those that touch it along the surface. So it is never drawn
/// to another part that is near only in space. With no zones, anything may be matched.
struct Zones {
    std::vector<std::uint32_t> of_triangle, of_patch;
    std::set<std::pair<std::uint32_t, std::uint32_t>> borders;  ///< The lower number is first.

    bool allow(std::uint32_t patch, std::uint32_t triangle) const {
        return of_patch.empty() || of_patch[patch] == of_triangle[triangle] ||
               borders.contains(std::minmax(of_patch[patch], of_triangle[triangle]));
    }
};

}  // namespace filigree
