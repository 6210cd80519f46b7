// The boxes around a cloud of points: all of it, and the part that is worth framing.
#pragma once

#include <span>

#include "primitives/base/algebra.hpp"

namespace filigree {

struct CloudExtent {
    Box all;
    /// Without a few far outliers. A tail that leads out step by step stays, and so does a halo of many points.
    Box core;
    /// About the four fifths of the points that are nearest to the middle. Where it is a speck in the core, as
    /// an object is before its background in a scan, it is the better thing to frame.
    Box bulk;
    /// The same for all but a thirtieth of them.
    Box most;
    /// Whether half the points or more all but coincide, even beside the size of `bulk`. They are then no
    /// subject of their own, but a place, such as the fixed point that an orbit falls on.
    bool has_sink = false;
};

/// The points must be finite. The result does not depend on the number of threads.
CloudExtent cloud_extent(std::span<const Vec3> points);

/// Whether the points only repeat a few places, apart from rounding errors.
bool repeats_few_places(std::span<const Vec3> points);

}  // namespace filigree
