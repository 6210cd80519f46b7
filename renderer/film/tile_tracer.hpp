// Traces rounds of samples and adds them to the film. Each thread has its own TileTracer.
#pragma once

#include "renderer/film/sample_plan.hpp"
#include "renderer/shade/integrator.hpp"

namespace filigree {

class TileTracer {
public:
    TileTracer(const RenderScene& scene, Film& film) : scene_(scene), film_(film), integrator_(scene) {}

    void trace(std::span<const Round> rounds);

    std::uint64_t ray_count() const { return integrator_.ray_count() + centre_rays_; }
    double truncated_throughput() const { return integrator_.truncated_throughput(); }
    std::uint64_t sample_count() const { return sample_count_; }

private:
    /// Traces the rounds in sweeps, and calls `use(round, samples, lanes)` for each.
    template <class Use>
    void for_each_round(std::span<const Round> rounds, TraceUntil until, const Use& use);
    void add_light(const Round& round, const Samples& samples, Lanes lanes);
    /// A short cut for a picture that has one sample a pixel and keeps only its light, such as a preview.
    void trace_single_samples(std::span<const Round> rounds);
    /// Returns whether albedo or normal varies noticeably among the samples. A single one counts as varying.
    bool add_guides(const Round& round, const Samples& samples, Lanes lanes);
    Hit median_stop(const Ray& ray);
    void add_depth_and_id(std::span<const Round> rounds);

    const RenderScene& scene_;
    Film& film_;
    BatchIntegrator integrator_;
    std::uint64_t centre_rays_ = 0, sample_count_ = 0;
};

}  // namespace filigree
