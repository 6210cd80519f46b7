#include "primitives/cloud/window.hpp"

namespace filigree {
PointSet revealed(const PointSet& set, const Buffer<double>& times, const Buffer<std::uint32_t>& breaks,
                  const Window& window) {
    PointSet kept;
    kept.space = set.space;
    for (std::size_t strand = 0, first = 0; strand <= breaks.size(); ++strand) {
        const std::size_t end = strand < breaks.size() ? breaks[strand] : set.points.size();
        for (std::size_t i = first; i < end; ++i) {
            // A row's share is that of its middle, so that half of ten rows are five.
            const double value = times.empty()
                                     ? (static_cast<double>(i - first) + 0.5) / static_cast<double>(end - first)
                                     : times[i];
            if (!(value >= window.from && value <= window.to)) continue;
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
