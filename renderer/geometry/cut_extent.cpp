#include "renderer/geometry/cut_extent.hpp"

#include <algorithm>

namespace filigree {

Extent cut_extent(const Extent& whole, std::span<const Plane> planes) {
    const Box core = whole.core();
    const double tolerance = 1e-9 * core.diagonal().norm();
    const auto remains_of = [&](const Box& box) {
        Polyhedron solid = Polyhedron::of(box);
        for (const Plane& plane : planes) solid.clip(plane, tolerance);
        return solid;
    };
    const auto is_gone = [&](const Vec3& point) {
        return std::ranges::any_of(planes, [&](const Plane& plane) { return plane.height(point) > tolerance; });
    };
    Extent kept = whole;
    kept.cells.clear();
    for (const Box& cell : whole.cells) {
        const auto is_touched = [&](const Plane& plane) {
            return plane.height(cell.center()) + plane.normal.cwiseAbs().dot(cell.sizes()) / 2 > 0;
        };
        const Box rest = std::ranges::any_of(planes, is_touched) ? remains_of(cell).bounds() : cell;
        if (!rest.isEmpty()) kept.cells.push_back(rest);
    }
    std::erase_if(kept.outermost, [&](const auto& tip) { return is_gone(tip.first); });
    // A large face has cells only at its corners, so the outline of each cut is found by clipping a convex
    // polyhedron that wraps the whole geometry.
    Polyhedron wrapped = Polyhedron::of(padded(core, 4 * tolerance));
    for (const Vec3& direction : wrapping_directions()) {
        double farthest = -infinity;
        for (const Box& cell : whole.cells)
            farthest =
                std::max(farthest, direction.dot(cell.center()) + direction.cwiseAbs().dot(cell.sizes()) / 2);
        wrapped.clip({direction, farthest + 4 * tolerance}, tolerance);
    }
    for (Plane plane : planes) {
        plane.label = 0;
        wrapped.clip(plane, tolerance);
    }
    for (const Polyhedron::Face& face : wrapped.faces) {
        for (std::size_t k = 0; face.plane.label && k < face.corners.size(); ++k) {
            kept.cells.emplace_back(face.corners[k]);
            kept.outermost.emplace_back(face.corners[k], 0);
        }
    }
    kept.bounds = whole.bounds.isApprox(core) ? kept.core() : remains_of(whole.bounds).bounds();
    return kept;
}

}  // namespace filigree
