// Bounding boxes of a point cloud: of all of it, and of the parts that a camera should frame.
#pragma once

#include <span>

#include "primitives/base/algebra.hpp"

namespace filigree {

struct CloudExtent {
    Box all;
    /// The bounds without a few far outliers. A tail that leads out step by step is kept, and so is a halo of
    /// many points.
    Box core;
    /// The bounds of roughly the four fifths of the points that are nearest to the median point. If this box is
    /// tiny compared with `core`, as a scanned object is against its background, it is the better one to frame.
    Box bulk;
    /// The bounds of the points nearest to the median point, leaving out about the farthest thirtieth.
    Box most;
    /// Whether over half of the points nearly coincide, even relative to the size of `bulk`. Such a cluster is
    /// a single location, such as the fixed point that an orbit converges to, and not a shape worth framing.
    bool has_dominant_point = false;
};

/// The points must be finite. The result does not depend on the number of threads.
CloudExtent cloud_extent(std::span<const Vec3> points);

/// Whether the points only repeat a few places, apart from rounding errors.
bool repeats_few_places(std::span<const Vec3> points);

}  // namespace filigree
