// Culls clusters against the view frustum and the depths already drawn, within one frame.
#pragma once

#include "bench/raster/gl/canvas.hpp"
#include "bench/raster/gl/clusters.hpp"

namespace filigree::bench {

/// Hands out the clusters in waves from front to back. Nothing is carried over from an earlier frame.
class Culler {
public:
    /// `layers` holds each layer's clusters. `depth_scale` is the value of depth_scale() that the shaders use.
    Culler(const Scenery& scenery, double depth_scale, const std::vector<std::vector<Cluster>>& layers);

    bool done() const { return next_ == queue_.size(); }
    /// Returns, for each layer, the records of the next wave that the depths in `drawn` do not occlude. For the
    /// first wave, `drawn` is empty.
    std::vector<std::vector<Run>> next_wave(const DepthTiles& drawn);

private:
    struct Candidate {
        std::size_t layer;
        Run run;
        double distance;
        double nearest;              // The cluster's nearest depth, as a reversed depth-buffer value.
        Eigen::AlignedBox2d screen;  // Screen bounds, in fractions of the picture from the bottom left.
    };

    static bool is_hidden(const Candidate& candidate, const DepthTiles& drawn);

    std::size_t layers_;
    std::vector<Candidate> queue_;
    std::size_t next_ = 0, records_ = 0, handed_out_ = 0;
    double share_;  // The fraction of all records that will have been handed out when the next wave ends.
};

}  // namespace filigree::bench
