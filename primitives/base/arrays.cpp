#include "primitives/base/arrays.hpp"

#include <sys/mman.h>
#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

namespace filigree {
namespace {

constexpr double packed_unit = 32767;
constexpr std::size_t huge_page = std::size_t{2} << 20U;

/// Reflects between the lower half of the octahedron and the corners of the square.
Vec2 fold(const Vec2& p) {
    return {std::copysign(1 - std::abs(p.y()), p.x()), std::copysign(1 - std::abs(p.x()), p.y())};
}

}  // namespace

void prefer_huge_pages(void* block, std::size_t bytes) {
    if (std::align(huge_page, huge_page, block, bytes) != nullptr)
        madvise(block, bytes / huge_page * huge_page, MADV_HUGEPAGE);
}

void release_pages(void* part, std::size_t bytes) {
    if (std::align(huge_page, huge_page, part, bytes) != nullptr)
        madvise(part, bytes / huge_page * huge_page, MADV_DONTNEED);
}

LocalSpace LocalSpace::around(const Box& bounds) {
    const double half_diagonal = bounds.diagonal().norm() / 2;
    if (!std::isnormal(half_diagonal)) return {bounds.center(), 1};
    return {bounds.center(), std::ldexp(1.0, 10 - std::ilogb(half_diagonal))};
}

PackedNormal PackedNormal::pack(const Vec3& normal) {
    Vec2 p = normal.head<2>() / normal.lpNorm<1>();
    if (normal.z() < 0) p = fold(p);
    const auto rounded = [](double x) {
        return static_cast<std::int16_t>(x * packed_unit + std::copysign(0.5, x));
    };
    return {rounded(p.x()), rounded(p.y())};
}

Vec3 PackedNormal::unpack() const {
    Vec2 p = Vec2(u, v) * (1 / packed_unit);
    const double z = 1 - p.lpNorm<1>();
    if (z < 0) p = fold(p);
    return Vec3(p.x(), p.y(), z).normalized();
}

Box world_bounds(const LocalSpace& space, const Buffer<Ball>& balls) {
    const Box local = tbb::parallel_reduce(
        tbb::blocked_range<std::size_t>(0, balls.size(), 4096), Box(),
        [&](const tbb::blocked_range<std::size_t>& range, Box box) {
            for (std::size_t i = range.begin(); i < range.end(); ++i) {
                box.extend(padded(Box(balls[i].centre()), balls[i].radius));
            }
            return box;
        },
        [](const Box& a, const Box& b) { return a.merged(b); });
    return {space.to_world(local.min()), space.to_world(local.max())};
}

}  // namespace filigree
