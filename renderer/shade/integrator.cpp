#include "renderer/shade/integrator.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

void leave_camera(Wavefront& wave) {
    RayQueue& queue = wave.queue;
    Column<Vec2> pixels;
    queue.rays.count = 0;
    for (std::uint32_t index = 0; index < wave.rounds.size(); ++index) {
        const Round round = wave.rounds[index];
        const Lanes lanes{queue.rays.count, queue.rays.count + round.count};
        const std::uint32_t key = Sampler::pixel_key(wave.shot.image.seed, round.x, round.y);
        each_lane(lanes, [&, round, lanes, key, index](std::size_t i) {
            pixels.set(i, Vec2(round.x, round.y));
            queue.paths.pixel_key.set(i, key);
            queue.paths.sample.set(i, round.first + static_cast<std::uint32_t>(i - lanes.first));
            wave.samples.round.set(i, index);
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

    each_lane(queue.rays.lanes(), [&queue, &samples = wave.samples](std::size_t i) {
        queue.paths.slot.set(i, static_cast<std::uint32_t>(i));
        queue.paths.beta.set(i, Color::Ones());
        queue.paths.sheets.set(i, 0);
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

void add_backdrop(Wavefront& wave) {
    const Shot& shot = wave.shot;
    if (shot.image.hides_sky()) return;
    for (const std::size_t i : Selection(wave.queue.rays.lanes(),
                                         [&](std::size_t lane) { return wave.samples.covered[lane] == 0; })) {
        wave.samples.backdrop.set(i, shot.image.integrator == Integrator::ao
                                         ? Color::Ones()
                                         : shot.lighting.backdrop(wave.queue.rays[i]));
    }
}

FILIGREE_WIDE void find_first_contacts(Wavefront& wave) {
    wave.depth = 0;
    leave_camera(wave);
    find_first_media(wave);
    find_contacts(wave);
    add_backdrop(wave);
}

void follow_paths(Wavefront& wave) {
    while (wave.contacts.count > 0) {
        sample_lights(wave);
        scatter(wave);
        ++wave.depth;
        find_contacts(wave);
        add_met_light(wave);
    }
}

}  // namespace

const Samples& BatchIntegrator::trace(std::span<const Round> rounds, bool unlit) {
    Wavefront& wave = *wave_;
    wave.rounds = rounds;
    find_first_contacts(wave);
    if (unlit) return wave.samples;
    switch (wave.shot.image.integrator) {
        case Integrator::path:
            follow_paths(wave);
            break;
        case Integrator::ao:
            shade_occlusion(wave);
            break;
        case Integrator::preview:
            shade_preview(wave);
    }
    return wave.samples;
}

}  // namespace filigree
