// Spatially groups a layer's primitives, so that those which are hidden can be left out a group at a time.
#pragma once

#include "bench/raster/gl/records.hpp"

namespace filigree::bench {

/// A range of consecutive records in a layer.
struct Run {
    std::size_t first = 0, count = 0;
};

/// A run of records, and the world-space bounding sphere of their primitives.
struct Cluster {
    Run run;
    Vec3 centre;
    double radius;
};

/// Sorts the primitives into the cells of a grid, and returns the cells that hold any, in the records' new
/// order. Each primitive is bounded by `radius_scale` times its radius. Nothing here depends on the camera.
std::vector<Cluster> sort_into_clusters(Records& records, double radius_scale);

}  // namespace filigree::bench
