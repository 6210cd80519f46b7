#include "renderer/geometry/outline.hpp"

namespace filigree {

void Outline::thin() {
    Buffer<Ball> kept;
    for (const auto& [centre, radius] : extent(Mat3::Identity(), finest_extent_side).outermost)
        kept.push_back(own_.space.ball(centre, radius));
    if (kept.empty()) return;
    own_.points = std::move(kept);
    borrowed_ = nullptr;
}

Extent Outline::extent(const Mat3& rotation, int side) const {
    Extent extent = extent_of(own_.space, balls(), {rotation, side, hints.subject});
    extent.has_user_data = is_user_data;
    if (is_flat || hints.points_decide) extent.flatness_samples.clear();
    const std::vector<Vec3>& points = hints.limit_points;
    const std::size_t stride = side == finest_extent_side ? 1 : points.size() / 16 + 1;
    for (std::size_t i = 0; i < points.size(); i += stride)
        extent.flatness_samples.emplace_back(rotation * points[i]);
    return extent;
}

}  // namespace filigree
