// Finds the light of a batch of samples, by path tracing, ambient occlusion or direct light alone.
#pragma once

#include <memory>

#include "renderer/shade/wavefront.hpp"

namespace filigree {

/// Each thread has its own.
class BatchIntegrator {
public:
    explicit BatchIntegrator(const Shot& shot) : wave_(std::make_unique<Wavefront>(shot)) {}

    /// The rounds have at most `batch_size` samples together, and these take the result's lanes in order. With
    /// `unlit`, only what the first hit tells is filled in. The result lasts until the next call.
    const Samples& trace(std::span<const Round> rounds, bool unlit);

    std::uint64_t ray_count() const { return wave_->ray_count; }
    double cut_off() const { return wave_->cut_off; }

private:
    std::unique_ptr<Wavefront> wave_;
};

}  // namespace filigree
