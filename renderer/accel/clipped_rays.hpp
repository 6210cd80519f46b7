// A batch of rays clipped to a box and converted to floats in a LocalSpace, for Embree or a WideBvh to trace.
#pragma once

#include "primitives/base/arrays.hpp"
#include "renderer/accel/ray_batch.hpp"

namespace filigree {

struct ClippedRays;

/// `t_max` is in the rays' own coordinates, and `box` in local space.
FILIGREE_KERNEL(void, clip_rays,
                (const Rays& rays, const Column<double>& t_max, const LocalSpace& space, const Box& box,
                 ClippedRays& clipped));

struct ClippedRays {
    ClippedRays(const Rays& rays, const Column<double>& limits, const LocalSpace& space, const Box& box) {
        clip_rays(rays, limits, space, box, *this);
    }

    /// The distance along the original ray, in local space, at which the clipped segment ends.
    double end(std::size_t lane) const { return skipped[lane] + t_max[lane]; }

    Selection inside;  ///< The lanes whose rays enter the box. The columns are set only for those.
    Column<Eigen::Vector3f> origin, direction;
    Column<float> t_max;  ///< A traversal shortens it to the hit distance.
    Column<double>
        skipped;  ///< The distance along the original ray, in local space, at which the segment starts.
    Column<std::uint32_t> primitive;  ///< A traversal sets it for a hit.
};

}  // namespace filigree
