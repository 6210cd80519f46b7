#include "renderer/shade/integrator.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

/// A batch's rounds among the sweep's, and its first lane among the Samples.
struct Batch {
    std::uint32_t first_round, end_round, first_slot;
};

void leave_camera(Wavefront& wave, const Batch& batch) {
    RayQueue& queue = wave.queue;
    Column<Vec2> pixels;
    const std::size_t first_slot = batch.first_slot;
    queue.rays.count = 0;
    for (std::uint32_t index = batch.first_round; index < batch.end_round; ++index) {
        const Round round = wave.rounds[index];
        const Lanes lanes{queue.rays.count, queue.rays.count + round.count};
        const std::uint32_t key = Sampler::pixel_key(wave.shot.image.seed, round.x, round.y);
        each_lane(lanes, [&, round, lanes, key, index, first_slot](std::size_t i) {
            pixels.set(i, Vec2(round.x, round.y));
            queue.paths.pixel_key.set(i, key);
            queue.paths.sample.set(i, round.first + static_cast<std::uint32_t>(i - lanes.first));
            wave.samples.round.set(first_slot + i, index);
        });
        queue.rays.count = lanes.end;
    }
    const Camera& camera = wave.shot.camera;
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
        samples.catches.set(i, 0);
        samples.covered.set(i, 0);
        samples.effort.set(i, 0);
    });
}

/// The camera may stand in glass, or its lens or its plane may reach into some.
void find_first_media(Wavefront& wave) {
    const Shot& shot = wave.shot;
    Rays& rays = wave.queue.rays;
    for (std::size_t i = 0; shot.refracts() && i < rays.count; ++i) {
        const bool same = i > 0 && rays.origin[i] == rays.origin[i - 1] && rays.detail[i] == rays.detail[i - 1];
        rays.inside.set(i, same ? rays.inside[i - 1] : shot.media.around(shot.world, rays[i]));
    }
}

void add_backdrop(Wavefront& wave, std::size_t first_slot) {
    const Shot& shot = wave.shot;
    if (shot.image.hides_sky()) return;
    for (const std::size_t i : Selection(wave.queue.rays.lanes(), [&](std::size_t lane) {
             return wave.samples.covered[first_slot + lane] == 0;
         })) {
        wave.samples.backdrop.set(first_slot + i, shot.image.integrator == Integrator::ao
                                                      ? Color::Ones()
                                                      : shot.lighting.backdrop(wave.queue.rays[i]));
    }
}

FILIGREE_WIDE void find_first_contacts(Wavefront& wave, const Batch& batch) {
    wave.depth = 0;
    leave_camera(wave, batch);
    find_first_media(wave);
    find_contacts(wave);
    add_backdrop(wave, batch.first_slot);
}

void leave_contacts(Wavefront& wave) {
    wave.queue.rays.count = 0;
    if (wave.contacts.count == 0) return;
    sample_lights(wave);
    scatter(wave);
}

/// From the queue's rays to the next ones.
void pass_vertex(Wavefront& wave, int depth) {
    if (wave.queue.rays.count == 0) return;
    wave.depth = depth;
    find_contacts(wave);
    add_met_light(wave);
    leave_contacts(wave);
}

}  // namespace

void BatchIntegrator::begin_paths() {
    leave_contacts(*wave_);
    pass_vertex(*wave_, 1);
    backlog_.add(wave_->queue);
}

void BatchIntegrator::end_paths() {
    for (int depth = 2; !backlog_.empty(); ++depth) {
        for (std::swap(backlog_, earlier_); !earlier_.empty();) {
            earlier_.take(wave_->queue);
            pass_vertex(*wave_, depth);
            backlog_.add(wave_->queue);
        }
    }
}

const Samples& BatchIntegrator::trace(std::span<const Round> rounds, bool unlit) {
    Wavefront& wave = *wave_;
    wave.rounds = rounds;
    for (Batch batch{}; batch.first_round < rounds.size(); batch.first_round = batch.end_round) {
        const LeadingRounds taken(rounds.subspan(batch.first_round), batch_size);
        batch.end_round += taken.count;
        find_first_contacts(wave, batch);
        batch.first_slot += taken.samples;
        if (unlit) continue;
        switch (wave.shot.image.integrator) {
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
