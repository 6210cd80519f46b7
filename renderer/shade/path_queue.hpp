// A queue of paths that wait to be regrouped into full batches.
#pragma once

#include <vector>

#include "renderer/shade/wavefront.hpp"

namespace filigree {

class PathQueue {
public:
    bool empty() const { return paths_.empty(); }

    void add(const RayQueue& queue) {
        const PathStates& paths = queue.paths;
        for (std::size_t i = 0; i < queue.rays.count; ++i) {
            paths_.push_back({queue.rays[i], queue.facing[i], queue.pdf[i], paths.beta[i], paths.slot[i],
                              paths.pixel_key[i], paths.sample[i], paths.sheets[i]});
        }
    }

    /// Moves up to a batch of paths into `queue`. The batches are made equal in size, so that none is nearly
    /// empty.
    void take(RayQueue& queue) {
        queue.rays.count = paths_.size() / ((paths_.size() + batch_size - 1) / batch_size);
        const std::size_t first = paths_.size() - queue.rays.count;
        for (std::size_t i = 0; i < queue.rays.count; ++i) {
            const Path& path = paths_[first + i];
            queue.rays.set(i, path.ray);
            queue.facing.set(i, path.facing);
            queue.pdf.set(i, path.pdf);
            queue.paths.beta.set(i, path.beta);
            queue.paths.slot.set(i, path.slot);
            queue.paths.pixel_key.set(i, path.pixel_key);
            queue.paths.sample.set(i, path.sample);
            queue.paths.sheets.set(i, path.sheets);
        }
        paths_.resize(first);
    }

private:
    struct Path {
        Ray ray;
        Vec3 facing;
        double pdf;
        Color beta;
        std::uint32_t slot, pixel_key, sample;
        CrossedSheets sheets;
    };

    std::vector<Path> paths_;
};

}  // namespace filigree
