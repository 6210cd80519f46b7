#include "primitives/cloud/window.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace filigree {

PointSet revealed(const PointSet& set, const Buffer<double>& times, const Buffer<std::uint32_t>& breaks,
                  const Window& window) {
    PointSet kept;
    kept.space = set.space;
    // A time that was stored in single precision still lies at the end that the user wrote for it.
    const auto as_single = [](double value) -> double {
        return std::abs(value) < std::numeric_limits<float>::max() ? static_cast<float>(value) : value;
    };
    const bool is_single = !times.empty() && std::ranges::all_of(times, [&](double time) {
        return std::isnan(time) || as_single(time) == time;
    });
    const double from = is_single ? as_single(window.from) : window.from,
                 to = is_single ? as_single(window.to) : window.to;
    for (std::size_t strand = 0, first = 0; strand <= breaks.size(); ++strand) {
        const std::size_t end = strand < breaks.size() ? breaks[strand] : set.points.size();
        for (std::size_t i = first; i < end; ++i) {
            // A row's share is that of its middle, so that half of ten rows are five.
            const double value = times.empty()
                                     ? (static_cast<double>(i - first) + 0.5) / static_cast<double>(end - first)
                                     : times[i];
            if (!(value >= from && value <= to)) continue;
            kept.points.push_back(set.points[i]);
            if (!set.normals.empty()) kept.normals.push_back(set.normals[i]);
            if (!set.labels.empty()) kept.labels.push_back(set.labels[i]);
            if (!set.opacities.empty()) kept.opacities.push_back(set.opacities[i]);
        }
        first = end;
    }
    return kept;
}

}  // namespace filigree
