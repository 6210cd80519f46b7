#include "renderer/shade/integrator.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

/// A batch's range of rounds within the sweep, and its first lane in Samples.
struct Batch {
    std::uint32_t first_round, end_round, first_slot;
};

void generate_camera_rays(Wavefront& wave, const Batch& batch) {
    RayQueue& queue = wave.queue;
    Column<Vec2> pixels;
    const std::size_t first_slot = batch.first_slot;
    queue.rays.count = 0;
    for (std::uint32_t index = batch.first_round; index < batch.end_round; ++index) {
        const Round round = wave.rounds[index];
        const Lanes lanes{queue.rays.count, queue.rays.count + round.count};
        const std::uint32_t key = Sampler::pixel_key(wave.scene.image.seed, round.x, round.y);
        each_lane(lanes, [&, round, lanes, key, index, first_slot](std::size_t i) {
            pixels.set(i, Vec2(round.x, round.y));
            queue.paths.pixel_key.set(i, key);
            queue.paths.sample.set(i, round.first + static_cast<std::uint32_t>(i - lanes.first));
            wave.samples.round.set(first_slot + i, index);
        });
        queue.rays.count = lanes.end;
    }
    const Camera& camera = wave.scene.camera;
    const auto aim = [&](auto has_lens) {
        each_lane(queue.rays.lanes(), [&](std::size_t i) {
            queue.rays.set(i, camera.sample_ray<has_lens>(pixels[i], queue.paths.sampler(i)));
        });
    };
    camera.view().lens_radius > 0 ? aim(std::true_type()) : aim(std::false_type());

    each_lane(queue.rays.lanes(), [&queue, first_slot](std::size_t i) {
        queue.paths.slot.set(i, static_cast<std::uint32_t>(first_slot + i));
        queue.paths.beta.set(i, Color::Ones());
        queue.paths.sheets.set(i, 0);
    });
    each_lane({first_slot, first_slot + queue.rays.count}, [&samples = wave.samples](std::size_t i) {
        samples.light.set(i, black());
        samples.albedo.set(i, black());
        samples.normal.set(i, Eigen::Vector3f::Zero());
        samples.backdrop.set(i, black());
        samples.unshadowed.set(i, 0);
        samples.shadow_strength.set(i, 0);
        samples.covered.set(i, 0);
        samples.effort.set(i, 0);
    });
}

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
    if (scene.image.hides_sky()) return;
    for (const std::size_t i : Selection(wave.queue.rays.lanes(), [&](std::size_t lane) {
             return wave.samples.covered[first_slot + lane] == 0;
         })) {
        wave.samples.backdrop.set(first_slot + i, scene.image.integrator == Integrator::ao
                                                      ? Color::Ones()
                                                      : scene.lighting.backdrop(wave.queue.rays[i]));
    }
}

FILIGREE_MULTIVERSION void find_first_interactions(Wavefront& wave, const Batch& batch) {
    wave.depth = 0;
    generate_camera_rays(wave, batch);
    find_camera_interiors(wave);
    find_interactions(wave);
    add_backdrop(wave, batch.first_slot);
}

void shade_interactions(Wavefront& wave) {
    wave.queue.rays.count = 0;
    if (wave.interactions.count == 0) return;
    sample_lights(wave);
    scatter(wave);
}

/// Traces the queue's rays, shades their hits, and refills the queue with the scattered rays.
void trace_bounce(Wavefront& wave, int depth) {
    if (wave.queue.rays.count == 0) return;
    wave.depth = depth;
    find_interactions(wave);
    handle_light_hits(wave);
    shade_interactions(wave);
}

}  // namespace

void BatchIntegrator::begin_paths() {
    shade_interactions(*wave_);
    trace_bounce(*wave_, 1);
    waiting_.add(wave_->queue);
}

void BatchIntegrator::end_paths() {
    for (int depth = 2; !waiting_.empty(); ++depth) {
        for (std::swap(waiting_, earlier_); !earlier_.empty();) {
            earlier_.take(wave_->queue);
            trace_bounce(*wave_, depth);
            waiting_.add(wave_->queue);
        }
    }
}

const Samples& BatchIntegrator::trace(std::span<const Round> rounds, bool unlit) {
    Wavefront& wave = *wave_;
    wave.rounds = rounds;
    for (Batch batch{}; batch.first_round < rounds.size(); batch.first_round = batch.end_round) {
        const LeadingRounds taken(rounds.subspan(batch.first_round), batch_size);
        batch.end_round += taken.count;
        find_first_interactions(wave, batch);
        batch.first_slot += taken.samples;
        if (unlit) continue;
        switch (wave.scene.image.integrator) {
            case Integrator::path:
                begin_paths();
                break;
            case Integrator::ao:
                shade_occlusion(wave);
                break;
            case Integrator::preview:
                shade_preview(wave);
        }
    }
    end_paths();
    return wave.samples;
}

}  // namespace filigree
