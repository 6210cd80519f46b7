// Finds the light of a batch of samples, by path tracing, ambient occlusion or direct light alone.
#pragma once

#include <memory>

#include "renderer/shade/path_queue.hpp"

namespace filigree {

/// Each thread has its own.
class BatchIntegrator {
public:
    explicit BatchIntegrator(const RenderScene& scene) : wave_(std::make_unique<Wavefront>(scene)) {}

    /// There are at most `batch_size` rounds, of as many samples each and `sweep_size` together, and these take
    /// the result's lanes in order. With `unlit`, only what the first hit tells is filled in. The result lasts
    /// until the next call.
    const Samples& trace(std::span<const Round> rounds, bool unlit);

    std::uint64_t ray_count() const { return wave_->ray_count; }
    double cut_off() const { return wave_->cut_off; }

private:
    /// Takes one batch as far as it stays full, and leaves the rest of its paths in the backlog.
    void begin_paths();
    void end_paths();

    std::unique_ptr<Wavefront> wave_;
    PathQueue waiting_, earlier_;  // Of the next vertex, and of the present one.
};

}  // namespace filigree
