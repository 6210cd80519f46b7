// Which parts of a mesh each patch may be fitted to.
#pragma once

#include <algorithm>
#include <cstdint>
#include <set>
#include <vector>

namespace filigree {

/// Divides the mesh and the patches into zones. A patch is matched only with triangles of its own zone, or of
/// zones that border on it along the surface, so it is never pulled towards another part that is near only in
/// space. With no zones, anything may be matched.
struct Zones {
    std::vector<std::uint32_t> of_triangle, of_patch;
    /// The pairs of zones that touch, with the lower index first.
    std::set<std::pair<std::uint32_t, std::uint32_t>> borders;

    bool allow(std::uint32_t patch, std::uint32_t triangle) const {
        return of_patch.empty() || of_patch[patch] == of_triangle[triangle] ||
               borders.contains(std::minmax(of_patch[patch], of_triangle[triangle]));
    }
};

}  // namespace filigree
