// Decides, within one frame, which clusters are worth drawing.
#pragma once

#include "bench/raster/gl/canvas.hpp"
#include "bench/raster/gl/clusters.hpp"

namespace filigree::bench {

/// Hands out the clusters in waves from front to back. Nothing is carried over from an earlier frame.
class Culler {
public:
    /// `layers` holds each layer's clusters. `depth_scale` is the shaders'.
    Culler(const Scenery& scenery, double depth_scale, const std::vector<std::vector<Cluster>>& layers);

    bool done() const { return next_ == queue_.size(); }
    /// For each layer, the records of the next wave that `drawn` does not hide. It is empty for the first.
    std::vector<std::vector<Run>> next_wave(const DepthTiles& drawn);

private:
    struct Candidate {
        std::size_t layer;
        Run run;
        double distance;
        double nearest;              // As the depth buffer has it.
        Eigen::AlignedBox2d screen;  // In shares of the picture, from the bottom left.
    };

    static bool is_hidden(const Candidate& candidate, const DepthTiles& drawn);

    std::size_t layers_;
    std::vector<Candidate> queue_;
    std::size_t next_ = 0, records_ = 0, handed_out_ = 0;
    double share_;  // Of the records, at which the next wave ends.
};

}  // namespace filigree::bench
