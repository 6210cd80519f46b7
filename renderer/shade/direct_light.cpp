// The stages that gather direct light from the lights and the sky.
#include "renderer/shade/stage_kernels.hpp"

namespace filigree {
namespace {

void begin_shadows(Wavefront& wave) {
    Shadows& shadows = wave.shadows;
    const std::size_t count = shadows.rays.count = wave.interactions.count;
    shadows.gathered.fill(0, count, black());
    shadows.unshadowed.fill(0, count, 0);
    std::copy_n(wave.interactions.detail.data(), count, shadows.rays.detail.data());
    std::copy_n(wave.interactions.inside.data(), count, shadows.rays.inside.data());
}

void cast_none(Shadows& shadows, Lanes lanes) {
    shadows.rays.t_max.fill(lanes.first, lanes.end, 0);
    shadows.light.fill(lanes.first, lanes.end, black());
}

/// Traces the shadow rays that have been set up, and adds the light of the unoccluded ones to `gathered`. If
/// `blockable` is false, none counts as occluded.
void trace_shadows(Wavefront& wave, bool blockable = true, bool to_lights = false) {
    if (blockable) trace_shadow_rays(wave, to_lights);
    const std::size_t count = gather_unoccluded(wave.shadows);
    if (blockable) wave.ray_count += count;
}

void end_shadows(Wavefront& wave) {
    add_gathered_light(wave);
    for (const MaterialRun& run : wave.interactions.runs) {
        for (std::size_t i = run.lanes.first; run.catches_shadow && i < run.lanes.end; ++i)
            wave.samples.unshadowed.set(wave.interactions.paths.slot[i], wave.shadows.unshadowed[i]);
    }
}

/// Adds an environment map's MIS-weighted radiance to the rays from cast_to_sky. The map's light samples go
/// only to its bright parts, so these rays must gather the rest.
void add_map_to_sky(Wavefront& wave, Lanes lanes, std::size_t index, const EnvironmentLight& map) {
    const Column<Vec3>& directions = wave.shadows.rays.direction;
    MapSamples met;
    map.along(Selection::all().before(lanes.end).without(Selection::all().before(lanes.first)), directions,
              met);
    const double branches = wave.scene.lighting.samples_at(0);
    for (std::size_t i = lanes.first; i < lanes.end; ++i) {
        const double sampled = branches * met.pdf[i] * wave.picker.chance(index, i);
        const double cosine = directions[i].dot(wave.interactions.up[i].cast<double>());
        const auto weight = static_cast<float>(power_heuristic(cosine / pi, sampled));
        wave.shadows.light.set(i, wave.shadows.light[i] + met.radiance[i] * weight);
    }
}

void sample_sky_on_shadow_catcher(Wavefront& wave) {
    const Lighting& lighting = wave.scene.lighting;
    if (std::ranges::none_of(wave.interactions.runs, &MaterialRun::catches_shadow) ||
        (lighting.sky.isZero(0) && !lighting.has_map()))
        return;
    for (const MaterialRun& run : wave.interactions.runs) {
        if (!run.catches_shadow) {
            cast_none(wave.shadows, run.lanes);
            continue;
        }
        cast_to_sky(wave, run.lanes, lighting.sky, infinity);
        for (std::size_t index = 0; index < lighting.lights.size(); ++index) {
            if (const auto* map = std::get_if<EnvironmentLight>(&lighting.lights[index]))
                add_map_to_sky(wave, run.lanes, index, *map);
        }
    }
    trace_shadows(wave);
}

/// How many light samples each vertex of the run takes. A floor takes twice as many under broad lighting, since
/// it has no detail of its own, and soft shadows are nearly all its noise.
std::uint32_t light_samples(const Wavefront& wave, const MaterialRun& run) {
    const std::uint32_t usual = wave.scene.lighting.samples_at(wave.depth);
    return run.is_floor && usual > 1 && wave.scene.lighting.is_broad() ? 2 * usual : usual;
}

void cast_branch(Wavefront& wave, const MaterialRun& run, std::uint32_t branch) {
    const std::uint32_t branches = light_samples(wave, run);
    if (branch >= branches) return cast_none(wave.shadows, run.lanes);
    draw_light_numbers(wave, run.lanes, {branch, branches});
    wave.picker.sample(run.lanes, wave.interactions.before);
    cast_to_lights(wave, run, static_cast<float>(wave.scene.lighting.samples_at(wave.depth)), branches);
}

}  // namespace

void handle_light_hits(Wavefront& wave) {
    const Lighting& lighting = wave.scene.lighting;
    const RayQueue& queue = wave.queue;
    const Selection missed = add_sky_light(wave);
    const double branches = lighting.samples_at(wave.depth - 1);
    bool is_weighed = false;
    const auto add = [&](std::size_t light, std::size_t i, const Color& radiance, double pdf) {
        if (!std::exchange(is_weighed, true))
            wave.picker.weigh(queue.rays.count, queue.rays.origin, queue.facing);
        const auto weight =
            static_cast<float>(power_heuristic(queue.pdf[i], branches * pdf * wave.picker.chance(light, i)));
        const std::size_t slot = queue.paths.slot[i];
        wave.samples.light.set(slot, wave.samples.light[slot] + queue.paths.beta[i] * radiance * weight);
    };
    for (std::size_t index = 0; index < lighting.lights.size(); ++index) {
        const Light& light = lighting.lights[index];
        if (const auto* map = std::get_if<EnvironmentLight>(&light)) {
            MapSamples met;
            map->along(missed, queue.rays.direction, met);
            for (const std::size_t i : missed) add(index, i, met.radiance[i], met.pdf[i]);
            continue;
        }
        Column<float> pdfs;
        for (const std::size_t i : meet_analytic_light(light, queue.rays, queue.hits.distance, pdfs)) {
            const auto* sun = std::get_if<Sun>(&light);
            add(index, i, sun != nullptr ? sun->radiance : std::get<AreaLight>(light).radiance, pdfs[i]);
        }
    }
}

void sample_lights(Wavefront& wave) {
    const Interactions& interactions = wave.interactions;
    begin_shadows(wave);
    wave.picker.weigh(interactions.count, interactions.before, interactions.facing);
    sample_sky_on_shadow_catcher(wave);
    std::uint32_t most = 0;
    for (const MaterialRun& run : interactions.runs) most = std::max(most, light_samples(wave, run));
    for (std::uint32_t branch = 0; branch < most; ++branch) {
        for (const MaterialRun& run : interactions.runs) cast_branch(wave, run, branch);
        trace_shadows(wave, true, true);
    }
    end_shadows(wave);
}

/// The preview integrator: every material is diffuse, every light shines from its centre, and the environment
/// casts no shadow.
void shade_preview(Wavefront& wave) {
    begin_shadows(wave);
    for (std::size_t i = 0; i < wave.interactions.count; ++i) {
        const Color ambient =
            wave.interactions.color[i] * wave.scene.lighting.ambient(wave.interactions.up[i].cast<double>());
        wave.shadows.gathered.set(i, ambient);
        wave.shadows.unshadowed.set(i, luminance(ambient));
    }
    for (const Light& light : wave.scene.lighting.lights) {
        if (std::holds_alternative<EnvironmentLight>(light) || std::holds_alternative<EmissiveLight>(light))
            continue;
        cast_to_centre(wave, light);
        trace_shadows(wave, wave.scene.image.shadows);
    }
    end_shadows(wave);
}

void shade_occlusion(Wavefront& wave) {
    begin_shadows(wave);
    cast_to_sky(wave, {0, wave.interactions.count}, Color::Ones(), wave.scene.ao_distance);
    trace_shadows(wave);
    end_shadows(wave);
}

}  // namespace filigree
