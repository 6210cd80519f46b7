#include "renderer/scene/extent.hpp"

#include <tbb/blocked_range.h>
#include <tbb/combinable.h>
#include <tbb/parallel_for.h>

#include <algorithm>

namespace filigree {

void Extent::add(const Extent& other) {
    bounds.extend(other.bounds);
    cells.insert(cells.end(), other.cells.begin(), other.cells.end());
    witnesses.insert(witnesses.end(), other.witnesses.begin(), other.witnesses.end());
}

Box Extent::core() const {
    Box box;
    for (const Box& cell : cells) box.extend(cell);
    return box;
}

Extent extent_of(const Frame& frame, const Buffer<Ball>& balls, const std::optional<Box>& framed) {
    Extent extent;
    extent.bounds = world_bounds(frame, balls);
    const Box world = framed.value_or(extent.bounds);
    const Box region = padded(Box(frame.to_local(world.min()), frame.to_local(world.max())), 1e-3);

    constexpr std::size_t side = 32;
    const Vec3 scale = Vec3::Constant(side - 1e-6).cwiseQuotient(region.sizes());
    tbb::combinable<std::vector<Box>> grids([] { return std::vector<Box>(side * side * side); });
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, balls.size(), 1U << 16U), [&](const auto& range) {
        std::vector<Box>& grid = grids.local();
        for (std::size_t i = range.begin(); i < range.end(); ++i) {
            const Vec3 centre = balls[i].centre();
            if (!region.contains(centre)) continue;
            const auto cell = (centre - region.min()).cwiseProduct(scale).cast<int>().eval();
            grid[(cell.x() * side + cell.y()) * side + cell.z()].extend(padded(Box(centre), balls[i].radius));
        }
    });
    std::vector<Box> merged(side * side * side);
    grids.combine_each([&](const std::vector<Box>& grid) {
        for (std::size_t i = 0; i < grid.size(); ++i) merged[i].extend(grid[i]);
    });
    for (const Box& cell : merged) {
        if (!cell.isEmpty()) extent.cells.emplace_back(frame.to_world(cell.min()), frame.to_world(cell.max()));
    }
    if (extent.cells.empty()) extent.cells.push_back(extent.bounds);

    // An odd stride, so that it does not fall in step with rows of a power of two.
    const std::size_t stride = (balls.size() / 2048) | 1U;
    for (std::size_t i = 0; i < balls.size(); i += stride)
        extent.witnesses.push_back(frame.to_world(balls[i].centre()));
    return extent;
}

std::optional<Vec3> plane_through(const std::vector<Vec3>& points) {
    if (points.empty()) return std::nullopt;
    const Vec3 a = points.front();
    const Vec3 along = std::ranges::max(points, {}, [&](const Vec3& p) { return (p - a).squaredNorm(); }) - a;
    const auto holds_all = [&](const Vec3& normal) {
        return std::ranges::all_of(
            points, [&](const Vec3& p) { return std::abs((p - a).dot(normal)) <= 1e-5 * along.norm(); });
    };
    // The axes come first, so that points on a line, which lie in many planes, get a natural one.
    for (const Vec3& axis : {Vec3(0, 0, 1), Vec3(0, -1, 0), Vec3(1, 0, 0)}) {
        if (holds_all(axis)) return axis;
    }
    const Vec3 across =
        std::ranges::max(points, {}, [&](const Vec3& p) { return (p - a).cross(along).squaredNorm(); }) - a;
    const Vec3 cross = along.cross(across);
    const Vec3 normal =
        cross.norm() > 1e-5 * along.squaredNorm() ? cross.normalized() : Basis(along.normalized()).x;
    if (!holds_all(normal)) return std::nullopt;
    return (std::abs(normal.z()) > 1e-6 ? normal.z() : -normal.y()) < 0 ? -normal : normal;
}

}  // namespace filigree
