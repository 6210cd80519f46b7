#include "bench/raster/gl/culling.hpp"

namespace filigree::bench {
namespace {

/// The fraction of the records in the first wave. Each later wave doubles what has been handed out. More waves
/// would cull more, but each costs a pass over the depth buffer.
constexpr double first_wave_share = 0.25;
/// Padding for a cluster's radius, as a fraction of its distance from the camera. It exceeds the shaders'
/// single-precision rounding error.
constexpr double rounding_room = 2e-6;

}  // namespace

Culler::Culler(const Scenery& scenery, double depth_scale, const std::vector<std::vector<Cluster>>& layers)
    : layers_(layers.size()), share_(first_wave_share) {
    const View& view = scenery.view;
    const Vec2 sides = 2 * (view.orthographic ? scenery.unit : 1) * Vec2(view.half_width(), view.half_height);
    const Eigen::AlignedBox2d picture(Vec2(0, 0), Vec2(1, 1));
    for (std::size_t layer = 0; layer < layers.size(); ++layer) {
        for (const Cluster& cluster : layers[layer]) {
            const Vec3 centre = scenery.placed(cluster.centre);
            const double radius = cluster.radius * scenery.unit + rounding_room * (centre.norm() + 1);
            const double near = centre.z() - radius;
            const double far = centre.z() + radius;
            if (far <= 0) continue;
            Candidate candidate{layer, cluster.run, centre.z(), infinity, picture};
            if (near > 0 || view.orthographic) {
                candidate.nearest = view.orthographic ? 1 - near * depth_scale : depth_scale / near;
                candidate.screen.setEmpty();
                for (const double z : {near, far}) {
                    for (const double side : {-radius, radius}) {
                        const Vec2 corner = Vec2(centre.x() + side, centre.y() + side).cwiseQuotient(sides);
                        candidate.screen.extend(Vec2(corner / (view.orthographic ? 1 : z) + Vec2(0.5, 0.5)));
                    }
                }
                if (candidate.screen.clamp(picture).isEmpty()) continue;
            }
            queue_.push_back(candidate);
            records_ += cluster.run.count;
        }
    }
    std::ranges::sort(queue_, {}, &Candidate::distance);
}

bool Culler::is_hidden(const Candidate& candidate, const DepthTiles& drawn) {
    if (drawn.farthest.empty()) return false;
    const auto tile = [&](const Vec2& place, int axis) {
        return std::min(static_cast<int>(place[axis] * drawn.across[axis]), drawn.size[axis] - 1);
    };
    const int left = tile(candidate.screen.min(), 0);
    const int right = tile(candidate.screen.max(), 0);
    const int top = tile(candidate.screen.max(), 1);
    const float nearest = std::nextafter(static_cast<float>(candidate.nearest), 2.0F);
    for (int y = tile(candidate.screen.min(), 1); y <= top; ++y) {
        for (int x = left; x <= right; ++x) {
            if (drawn.farthest[static_cast<std::size_t>(y) * drawn.size[0] + x] <= nearest) return false;
        }
    }
    return true;
}

std::vector<std::vector<Run>> Culler::next_wave(const DepthTiles& drawn) {
    std::vector<std::vector<Run>> wave(layers_);
    while (!done() && static_cast<double>(handed_out_) < share_ * static_cast<double>(records_)) {
        const Candidate& candidate = queue_[next_++];
        handed_out_ += candidate.run.count;
        if (!is_hidden(candidate, drawn)) wave[candidate.layer].push_back(candidate.run);
    }
    share_ *= 2;
    for (std::vector<Run>& runs : wave) {
        std::ranges::sort(runs, {}, &Run::first);
        std::vector<Run> joined;
        for (const Run& run : runs) {
            if (joined.empty() || joined.back().first + joined.back().count != run.first)
                joined.push_back({run.first, 0});
            joined.back().count += run.count;
        }
        runs = std::move(joined);
    }
    return wave;
}

}  // namespace filigree::bench
