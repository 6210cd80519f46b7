// The stage that samples the BSDFs to continue paths from their vertices, or ends the paths.
#include "renderer/shade/stage_kernels.hpp"

namespace filigree {
namespace {

/// Russian roulette. A path with a low throughput adds little noise when it stops. A pixel's paths share one
/// random number (systematic sampling), so that the count of survivors is within one of its expected value.
void play_roulette(Wavefront& wave) {
    const float inverse_threshold = 1 / wave.scene.roulette_threshold;
    PathStates& paths = wave.queue.paths;
    std::array<float, batch_size> credits;
    std::fill_n(credits.begin(), wave.rounds.size(), -1);
    const Dimension dimension(Dimension::roulette, wave.depth);
    for (std::size_t i = 0; i < wave.interactions.count; ++i) {
        const float chance = std::min(paths.beta[i].maxCoeff() * inverse_threshold, 1.0F);
        if (!(chance > 0)) continue;
        float& credit = credits[wave.samples.round[paths.slot[i]]];
        if (credit < 0) credit = first_lane(plain::Samplers{paths.pixel_key[i], paths.place[i]}.one(dimension));
        credit += chance;
        const auto kept = static_cast<float>(credit >= 1);
        credit -= kept;
        paths.beta.set(i, paths.beta[i] * (kept / chance));
    }
}

}  // namespace

Selection scatter(Wavefront& wave) {
    for (const MaterialRun& run : wave.interactions.runs) {
        if (run.catches_shadow) {
            wave.queue.paths.beta.fill(run.lanes.first, run.lanes.end, black());
        } else {
            sample_bsdfs(wave, run);
        }
    }
    wave.queue.rays.count = wave.interactions.count;
    if (wave.depth > 0) play_roulette(wave);
    return bright_paths(wave.queue.paths, wave.interactions.count);
}

}  // namespace filigree
