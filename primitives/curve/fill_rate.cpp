#include "primitives/curve/fill_rate.hpp"

#include <unsupported/Eigen/BVH>

#include <numeric>

#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// Adds up `term(i)` for i below `count`, in an order that does not depend on the threads.
template <class T, class Term>
T ordered_sum(std::size_t count, const T& zero, const Term& term) {
    constexpr std::size_t block = 256;
    std::vector<T> sums((count + block - 1) / block, zero);
    parallel_each(sums.size(), [&](std::size_t b) {
        for (std::size_t i = b * block; i < std::min(count, (b + 1) * block); ++i) sums[b] += term(i);
    });
    return std::accumulate(sums.begin(), sums.end(), zero);
}

/// Returns the length on the surface of the parameter segment `from` to `to`, whose ends map to `start` and
/// `end`, by adaptive bisection. Chords underestimate it in proportion to their squared length, and Richardson
/// extrapolation removes that error.
double arc_length(const Chart& chart, const Vec2& from, const Vec2& to, const Vec3& start, const Vec3& end,
                  int depth) {
    const Vec2 half = (from + to) / 2;
    const Vec3 middle = chart(half);
    const double coarse = (end - start).norm();
    const double fine = (middle - start).norm() + (end - middle).norm();
    const bool short_enough = (to - from).squaredNorm() <= 1.0 / 64;
    if (depth == 10 || (short_enough && fine - coarse <= 1e-4 * fine)) return fine + (fine - coarse) / 3;
    return arc_length(chart, from, half, start, middle, depth + 1) +
           arc_length(chart, half, to, middle, end, depth + 1);
}

/// A query for Eigen's BVH, which tests whether a point is inside the yarn. The leaves are runs of segments.
struct InsideYarn {
    struct Run {
        std::uint32_t first, last;
    };
    const Yarn& yarn;
    Vec3 point;
    bool found = false;

    // NOLINTNEXTLINE(readability-identifier-naming)
    bool intersectVolume(const Box& box) const { return box.contains(point); }
    // NOLINTNEXTLINE(readability-identifier-naming)
    bool intersectObject(const Run& run) {
        for (std::uint32_t i = run.first; i < run.last && !found; ++i) {
            const Ball& start = yarn.vertices[i];
            found = distance_to_segment(point, start.centre(), yarn.vertices[i + 1].centre()) <= start.radius;
        }
        return found;
    }
};

}  // namespace

double curve_length(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves) {
    double total = 0;
    for (const PlaneCurve& curve : curves) {
        const std::size_t count = curve.points.size();
        total += ordered_sum(curve.copies(charts.size()) * count, 0.0, [&](std::size_t i) {
            if (!curve.is_step(i % count)) return 0.0;
            const Chart& chart = charts[curve.chart_of(i % count, i / count)];
            const Vec2& from = curve.points[i % count];
            const Vec2& to = curve.points[i % count + 1];
            return arc_length(chart, from, to, chart(from), chart(to), 0);
        });
    }
    return total;
}

double surface_area(const std::vector<Chart>& charts) {
    return ordered_sum(charts.size(), 0.0, [&](std::size_t i) { return area(charts[i]); });
}

double coverage(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double radius,
                double samples) {
    return coverage(charts, knit(charts, curves, radius, 0.03), samples);
}

double coverage(const std::vector<Chart>& charts, const Yarn& yarn, double samples) {
    // Short runs make queries fast, and long runs make the BVH fast to build.
    const auto run_length = static_cast<std::uint32_t>(
        std::clamp(32 * static_cast<double>(yarn.vertices.size()) / samples, 2.0, 16.0));
    std::vector<InsideYarn::Run> runs;
    std::vector<Box> boxes;
    for (const Strand& strand : yarn.strands) {
        const std::uint32_t last = strand.first + strand.count - 1;
        for (std::uint32_t first = strand.first; first < last; first += run_length) {
            runs.push_back({first, std::min(first + run_length, last)});
            Box box;
            for (std::uint32_t i = first; i <= runs.back().last; ++i) box.extend(yarn.vertices[i].centre());
            boxes.push_back(padded(box, yarn.vertices[first].radius));
        }
    }
    const Eigen::KdBVH<double, 3, InsideYarn::Run> tree(runs.begin(), runs.end(), boxes.begin(), boxes.end());

    // The samples are jittered, because a regular grid would alias with the lattice of the curves.
    const auto side =
        static_cast<std::size_t>(std::ceil(std::sqrt(samples / static_cast<double>(charts.size()))));
    const Vec2 sums = ordered_sum<Vec2>(charts.size() * side * side, Vec2::Zero(), [&](std::size_t i) {
        const Chart& chart = charts[i / (side * side)];
        Random random(i);
        const auto jittered = [&](std::size_t k) {
            return (static_cast<double>(k % side) + random.uniform()) * 2 / static_cast<double>(side) - 1;
        };
        const Vec2 at{jittered(i), jittered(i / side)};
        const Vec3 point = chart(at);
        InsideYarn query{yarn, yarn.space.to_local(point)};
        Eigen::BVIntersect(tree, query);
        // Only the weights' ratios matter, so one-sided differences suffice, at a quarter of area_element's
        // cost. They step towards the square's centre, because a formula may be undefined beyond its edge.
        const Vec2 step(std::copysign(1.0 / 1024, -at.x()), std::copysign(1.0 / 1024, -at.y()));
        const double weight =
            (chart(at + Vec2(step.x(), 0)) - point).cross(chart(at + Vec2(0, step.y())) - point).norm();
        return Vec2(query.found ? weight : 0, weight);
    });
    return sums.y() > 0 ? sums.x() / sums.y() : 0;
}

}  // namespace filigree
