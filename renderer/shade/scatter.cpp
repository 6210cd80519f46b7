// The stage that samples the BSDFs to continue paths from their vertices, or ends the paths.

#include "primitives/base/simd.hpp"
#include "renderer/shade/wavefront.hpp"

namespace filigree {
namespace {

/// Starts each interaction's next ray in the same lane, copying the state that BSDF sampling does not set.
void carry_over(const Interactions& interactions, RayQueue& queue) {
    each_lane(interactions.lanes(), [&](std::size_t i) {
        queue.paths.copy(i, interactions.paths, i);
        queue.facing.set(i, interactions.facing[i]);
        queue.rays.t_max.set(i, infinity);
        queue.rays.detail.set(i, interactions.detail[i]);
        queue.rays.inside.set(i, interactions.inside[i]);
    });
}

template <class Kind>
void bounce_off(Wavefront& wave, const MaterialRun& run, const Kind& material) {
    const Dimension for_bounce(Dimension::bounce, wave.depth);
    const Dimension for_choice(Dimension::choice, wave.depth);
    each_lane(run.lanes, [&wave, &material, for_bounce, for_choice](std::size_t i) {
        const Interactions& interactions = wave.interactions;
        RayQueue& queue = wave.queue;
        const Sampler sampler = interactions.paths.sampler(i);
        const Incidence at = interactions.incidence(i);
        const BsdfSample bounce =
            sample_material(material, at, sampler.two(for_bounce), [&] { return sampler.one(for_choice); });
        const Vec3 direction = interactions.axes(i).to_world(bounce.in);
        queue.rays.origin.set(i, interactions.start(i, bounce.in.z()));
        // One step of Newton's method keeps the length from drifting over many bounces.
        queue.rays.direction.set(i, direction * (1.5 - 0.5 * direction.squaredNorm()));
        queue.paths.beta.set(i, interactions.paths.beta[i] * bounce.weight);
        queue.pdf.set(i, bounce.pdf);
        if (std::is_same_v<Kind, Glass> && bounce.in.z() < 0) {
            queue.paths.sheets.set(i, interactions.sheets_beyond[i]);
            queue.rays.inside.set(i, interactions.inside_beyond[i]);
        }
    });
}

/// Russian roulette. A path with a low throughput adds little noise when it stops. A pixel's paths share one
/// random number (systematic sampling), so that the count of survivors is within one of its expected value.
void play_roulette(Wavefront& wave) {
    const float roulette_threshold = wave.scene.roulette_threshold;
    PathStates& paths = wave.queue.paths;
    std::array<double, batch_size> credits;
    std::fill_n(credits.begin(), wave.rounds.size(), -1);
    const Dimension dimension(Dimension::roulette, wave.depth);
    for (std::size_t i = 0; i < wave.interactions.count; ++i) {
        const float chance = std::min(paths.beta[i].maxCoeff() * (1 / roulette_threshold), 1.0F);
        if (!(chance > 0)) continue;
        double& credit = credits[wave.samples.round[paths.slot[i]]];
        if (credit < 0) credit = paths.sampler(i).one(dimension);
        credit += chance;
        const float kept = credit >= 1 ? 1 : 0;
        credit -= kept;
        paths.beta.set(i, paths.beta[i] * (kept / chance));
    }
}

/// Compacts the queue, by removing the paths whose throughput is zero.
void drop_dark_paths(RayQueue& queue, Lanes lanes) {
    const Selection bright(lanes, [&](std::size_t i) { return queue.paths.beta[i].sum() > 0; });
    queue.rays.count = bright.size();
    if (bright.size() == lanes.end) return;
    queue.rays.count = 0;
    for (const std::size_t from : bright) {
        const std::size_t to = queue.rays.count++;

        queue.paths.copy(to, queue.paths, from);
        queue.rays.set(to, queue.rays[from]);
        queue.facing.set(to, queue.facing[from]);
        queue.pdf.set(to, queue.pdf[from]);
    }
}

}  // namespace

FILIGREE_MULTIVERSION void scatter(Wavefront& wave) {
    carry_over(wave.interactions, wave.queue);
    for (const MaterialRun& run : wave.interactions.runs) {
        if (run.catches_shadow) {
            each_lane(run.lanes, [&wave](std::size_t i) { wave.queue.paths.beta.set(i, black()); });
        } else {
            std::visit([&](const auto& material) { bounce_off(wave, run, local_copy(material)); },
                       run.material);
        }
    }
    if (wave.depth > 0) play_roulette(wave);
    drop_dark_paths(wave.queue, wave.interactions.lanes());
}

}  // namespace filigree
