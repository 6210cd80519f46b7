// Finds the light of a batch of samples, by path tracing, ambient occlusion or direct light alone.
#pragma once

#include <memory>

#include "renderer/shade/path_queue.hpp"

namespace filigree {

/// How far samples are followed: to their first hits, which are not shaded, to the light samples there, or to
/// the ends of their paths.
enum class TraceUntil { first_hit, direct_light, end };

/// Each thread has its own integrator.
class BatchIntegrator {
public:
    explicit BatchIntegrator(const RenderScene& scene) : wave_(std::make_unique<Wavefront>(scene)) {}

    /// Traces one sweep: at most `batch_size` rounds, each of at most `batch_size` samples, and at most
    /// `sweep_size` samples in all. The samples fill the result's lanes in order. The result is valid until the
    /// next call.
    const Samples& trace(std::span<const Round> rounds, TraceUntil until);

    std::uint64_t ray_count() const { return wave_->ray_count; }
    double truncated_throughput() const { return wave_->truncated_throughput; }

private:
    /// Takes one batch on through its second vertex, while it is still nearly full, and leaves the surviving
    /// paths in `waiting_`.
    void begin_paths();
    void end_paths();
    /// Traces the queue's rays, shades their hits, and adds the scattered rays to `waiting_`.
    void trace_bounce(int depth);

    std::unique_ptr<Wavefront> wave_;
    PathQueue waiting_, earlier_;  // The paths bound for the next depth, and those still to trace at this one.
};

}  // namespace filigree
