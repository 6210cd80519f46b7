#include "renderer/shade/integrator.hpp"

namespace filigree {
namespace {

/// A batch's range of rounds within the sweep, and its first lane in Samples.
struct Batch {
    std::uint32_t first_round, end_round, first_slot;
};

/// Sets Ray::inside for the camera's rays. The camera may be inside glass, or its lens or its orthographic
/// plane may reach into some.
void find_camera_interiors(Wavefront& wave) {
    const RenderScene& scene = wave.scene;
    Rays& rays = wave.queue.rays;
    for (std::size_t i = 0; scene.refracts() && i < rays.count; ++i) {
        const bool same = i > 0 && rays.origin[i] == rays.origin[i - 1] && rays.detail[i] == rays.detail[i - 1];
        rays.inside.set(i, same ? rays.inside[i - 1] : scene.dielectrics.around(scene.world, rays[i]));
    }
}

void add_backdrop(Wavefront& wave, std::size_t first_slot) {
    const RenderScene& scene = wave.scene;
    const Rays& rays = wave.queue.rays;
    const bool is_ao = scene.image.integrator == Integrator::ao;
    const Color even = scene.image.hides_sky() ? black() : is_ao ? Color::Ones() : scene.lighting.sky;
    wave.samples.backdrop.fill(first_slot, first_slot + rays.count, even);
    if (scene.image.hides_sky() || is_ao || !scene.lighting.has_map()) return;
    const Selection open(rays.lanes(),
                         [&](std::size_t i) { return wave.samples.covered[first_slot + i] == 0; });
    for (const Light& light : scene.lighting.lights) {
        const auto* map = std::get_if<EnvironmentLight>(&light);
        if (map == nullptr) continue;
        MapSamples seen;
        map->along(open, rays.direction, seen);
        for (const std::size_t i : open)
            wave.samples.backdrop.set(first_slot + i, wave.samples.backdrop[first_slot + i] + seen.radiance[i]);
    }
}

void find_first_interactions(Wavefront& wave, const Batch& batch) {
    wave.depth = 0;
    generate_camera_rays(wave, batch.first_round, batch.end_round, batch.first_slot);
    const std::size_t end_slot = batch.first_slot + wave.queue.rays.count;
    if (wave.scene.image.has_guides()) {
        wave.samples.albedo.fill(batch.first_slot, end_slot, black());
        wave.samples.normal.fill(batch.first_slot, end_slot, Eigen::Vector3f::Zero());
    }
    if (wave.scene.image.noise) wave.samples.effort.fill(batch.first_slot, end_slot, 0);
    find_camera_interiors(wave);
    find_interactions(wave);
    add_backdrop(wave, batch.first_slot);
}

void shade_first_interactions(Wavefront& wave, const Batch& batch) {
    const std::size_t count = wave.queue.rays.count;
    switch (wave.scene.image.integrator) {
        case Integrator::path:
            if (wave.interactions.count > 0) sample_lights(wave);
            break;
        case Integrator::ao:
            shade_occlusion(wave);
            break;
        case Integrator::preview:
            shade_preview(wave);
    }
    if (!wave.scene.image.denoise) return;
    for (const auto channel : {&Samples::Each<Color>::x, &Samples::Each<Color>::y, &Samples::Each<Color>::z})
        std::copy_n((wave.samples.light.*channel).data() + batch.first_slot, count,
                    (wave.samples.direct.*channel).data() + batch.first_slot);
}

}  // namespace

void BatchIntegrator::trace_bounce(int depth) {
    Wavefront& wave = *wave_;
    wave.depth = depth;
    find_interactions(wave);
    handle_light_hits(wave);
    if (wave.interactions.count == 0) return;
    sample_lights(wave);
    waiting_.add(wave.queue, scatter(wave));
}

void BatchIntegrator::begin_paths() {
    Wavefront& wave = *wave_;
    if (wave.interactions.count == 0) return;
    if (const Selection going = scatter(wave); going.size() < wave.queue.rays.count) {
        wave.queue.rays.count = 0;
        append_paths(wave.queue, going, wave.queue);
    }
    if (wave.queue.rays.count > 0) trace_bounce(1);
}

void BatchIntegrator::end_paths() {
    for (int depth = 2; !waiting_.empty(); ++depth) {
        for (std::swap(waiting_, earlier_); !earlier_.empty();) {
            earlier_.take(wave_->queue);
            trace_bounce(depth);
        }
    }
}

const Samples& BatchIntegrator::trace(std::span<const Round> rounds, TraceUntil until) {
    Wavefront& wave = *wave_;
    wave.rounds = rounds;
    for (Batch batch{}; batch.first_round < rounds.size(); batch.first_round = batch.end_round) {
        const LeadingRounds taken(rounds.subspan(batch.first_round), batch_size);
        batch.end_round += taken.count;
        find_first_interactions(wave, batch);
        if (until != TraceUntil::first_hit) shade_first_interactions(wave, batch);
        if (until == TraceUntil::end && wave.scene.image.integrator == Integrator::path) begin_paths();
        batch.first_slot += taken.samples;
    }
    end_paths();
    return wave.samples;
}

}  // namespace filigree
