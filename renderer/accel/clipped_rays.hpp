// A batch of rays clipped to a box and converted to floats in a LocalSpace, for Embree or a WideBvh to trace.
#pragma once

#include "renderer/accel/embree.hpp"
#include "renderer/accel/ray_batch.hpp"
#include "renderer/accel/wide_bvh.hpp"

namespace filigree {

class ClippedRays : public LocalRays<batch_size> {
public:
    /// `world_t_max(lane)` gives each ray's t_max before it is scaled to local space. `box` and `extra` are in
    /// local space. Each clipped segment that is not empty is lengthened by `extra`.
    template <class TMax>
    ClippedRays(const Rays& rays, const LocalSpace& space, const Box& box, const TMax& world_t_max,
                float extra = 0) {
        count = rays.count;
        each_lane(rays.lanes(), [&, space, box, extra](std::size_t i) {
            const Vec3 start = space.to_local(rays.origin[i]), step = rays.direction[i];
            const Interval span = clip_to_box(start, step, box, {0, world_t_max(i) * space.scale});
            const auto length = static_cast<float>(span.leave - span.enter);
            origin.set(i, (start + span.enter * step).cast<float>());
            direction.set(i, step.cast<float>());
            t_max.set(i, length > 0 ? length + extra : 0);
            skipped_.set(i, span.enter);
        });
    }

    /// The distances along the original ray, in local space, at which the clipped segment starts and ends.
    double skipped(std::size_t lane) const { return skipped_[lane]; }
    double end(std::size_t lane) const { return skipped_[lane] + t_max[lane]; }
    Selection inside() const {
        return {{0, count}, [&](std::size_t i) { return t_max[i] > 0; }};
    }

    /// Narrows a segment to a short interval around the hit that a WideBvh has left in `t_max`, allowing for
    /// rounding and for WideBvh::lateness(). It ends no later than `limit`, which is measured as `end` is.
    void narrow_to_hit(std::size_t lane, float max_overestimate, double limit) {
        const float found = t_max[lane];
        const float early = std::max(found * (1 - 1e-5F) - max_overestimate - 0.1F, 0.0F);
        origin.set(lane, origin[lane] + early * direction[lane]);
        skipped_.set(lane, skipped_[lane] + early);
        t_max.set(lane, static_cast<float>(
                            std::min<double>(found * (1 + 1e-5F) + 0.1F - early, limit - skipped_[lane])));
    }

    /// Loads the chosen lanes into Embree packets. Calls `trace(valid, packet)` on each packet, and then
    /// `use(lane, packet, k)` on each of its rays, where k is the ray's index in the packet.
    template <class Trace, class Use>
    void in_packets(const Selection& chosen, const Trace& trace, const Use& use) const {
        constexpr int width = embree::packet_size;
        if (chosen.size() == 0) return;
        embree::Packet packet{};
        alignas(64) std::array<int, width> valid{};
        for (const std::uint8_t* lanes = chosen.begin(); lanes != chosen.end();) {
            const auto taken = static_cast<int>(std::min<std::ptrdiff_t>(chosen.end() - lanes, width));
            for (int k = 0; k < width; ++k) valid[k] = k < taken ? -1 : 0;
            for (int k = 0; k < taken; ++k) load(lanes[k], packet, k);
            trace(valid.data(), packet);
            for (int k = 0; k < taken; ++k) use(*lanes++, packet, k);
        }
    }

private:
    void load(std::size_t lane, embree::Packet& packet, int k) const {
        const Eigen::Vector3f start = origin[lane], step = direction[lane];
        auto& ray = packet.ray;
        ray.org_x[k] = start.x();
        ray.org_y[k] = start.y();
        ray.org_z[k] = start.z();
        ray.dir_x[k] = step.x();
        ray.dir_y[k] = step.y();
        ray.dir_z[k] = step.z();
        ray.tfar[k] = t_max[lane];
        ray.mask[k] = ~0U;
        packet.hit.geomID[k] = RTC_INVALID_GEOMETRY_ID;
    }

    Column<double> skipped_;
};

}  // namespace filigree
