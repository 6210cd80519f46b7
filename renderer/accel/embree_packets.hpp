// Hands clipped rays to Embree in packets.
#pragma once

#include "renderer/accel/clipped_rays.hpp"
#include "renderer/accel/embree.hpp"

namespace filigree::embree {

/// Loads the chosen lanes into packets. Calls `trace(valid, packet)` on each packet, and then
/// `use(lane, packet, k)` on each of its rays, where k is the ray's index in the packet.
template <class Trace, class Use>
void in_packets(const ClippedRays& rays, const Selection& chosen, const Trace& trace, const Use& use) {
    if (chosen.empty()) return;
    Packet packet{};
    alignas(64) std::array<int, packet_size> valid{};
    std::array<std::size_t, packet_size> lanes{};
    for (Selection::Iterator next = chosen.begin(); next != Selection::end();) {
        int taken = 0;
        for (; taken < packet_size && next != Selection::end(); ++taken, ++next) {
            const std::size_t lane = lanes[taken] = *next;
            packet.ray.org_x[taken] = rays.origin.x[lane];
            packet.ray.org_y[taken] = rays.origin.y[lane];
            packet.ray.org_z[taken] = rays.origin.z[lane];
            packet.ray.dir_x[taken] = rays.direction.x[lane];
            packet.ray.dir_y[taken] = rays.direction.y[lane];
            packet.ray.dir_z[taken] = rays.direction.z[lane];
            packet.ray.tfar[taken] = rays.t_max[lane];
            packet.ray.mask[taken] = ~0U;
            packet.hit.geomID[taken] = RTC_INVALID_GEOMETRY_ID;
        }
        for (int k = 0; k < packet_size; ++k) valid[k] = k < taken ? -1 : 0;
        trace(valid.data(), packet);
        for (int k = 0; k < taken; ++k) use(lanes[k], packet, k);
    }
}

}  // namespace filigree::embree
