#include "primitives/attractor/thinning.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <bit>

#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// A grid cell's hash, and the index of a point in that cell.
using Entry = std::pair<std::uint64_t, std::uint32_t>;

Entry entry_of(const PointSet& set, std::size_t index) {
    const Ball& ball = set.points[index];
    const int level = std::ilogb(std::max(ball.radius, 1e-9F)) - 2;
    const double scale = std::ldexp(1.0, -level);
    auto cell = static_cast<std::uint64_t>(level);
    for (const float x : {ball.x, ball.y, ball.z})
        cell = mix(cell, std::bit_cast<std::uint64_t>(std::floor(x * scale) + 0.5));
    return {cell, static_cast<std::uint32_t>(index)};
}

/// Estimates how many other points share a point's cell, on average, from the pairs in a random sample.
double crowding(const PointSet& set) {
    std::vector<Entry> sample(std::min<std::size_t>(set.points.size(), 8192));
    Random random(0);
    for (Entry& entry : sample) entry = entry_of(set, random.below(set.points.size()));
    std::ranges::sort(sample);
    sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
    double pairs = 0;
    for (std::size_t i = 1, run = 0; i < sample.size(); ++i) {
        run = sample[i].first == sample[i - 1].first ? run + 1 : 0;
        pairs += static_cast<double>(run);
    }
    return 2 * pairs * static_cast<double>(set.points.size()) / square(static_cast<double>(sample.size()));
}

}  // namespace

std::optional<PointSet> thinned(const PointSet& set) {
    constexpr double tolerated_crowding = 8;
    if (crowding(set) <= tolerated_crowding) return std::nullopt;
    std::vector<Entry> entries(set.points.size());
    parallel_each(entries.size(), [&](std::size_t i) { entries[i] = entry_of(set, i); });
    tbb::parallel_sort(entries);
    PointSet kept;
    kept.space = set.space;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        if (i > 0 && entries[i].first == entries[i - 1].first) continue;
        kept.points.push_back(set.points[entries[i].second]);
        if (!set.normals.empty()) kept.normals.push_back(set.normals[entries[i].second]);
        if (!set.labels.empty()) kept.labels.push_back(set.labels[entries[i].second]);
    }
    return kept;
}

}  // namespace filigree
