// The stage that finds which shadow rays reach their light.
#include "renderer/shade/stage_kernels.hpp"

namespace filigree {
namespace {

/// Whether a shadow ray reaches its light, given its closest hit. For an emitter sample, it also multiplies the
/// ray's light by the emitter's colour at the hit.
bool is_unoccluded(Wavefront& wave, std::size_t lane, const Ray& ray, Hit hit, bool to_emitter) {
    const RenderScene& scene = wave.scene;
    const Interactions& interactions = wave.interactions;
    std::optional<SurfaceInteraction> surface;
    if (ray.inside != no_object && scene.dielectrics.is_glass(hit.object)) {
        const CrossedSheets sheets = ray.inside == interactions.inside[lane] ? interactions.paths.sheets[lane]
                                                                             : interactions.sheets_beyond[lane];
        surface = scene.dielectrics.cross(scene.world, ray, sheets, hit).surface;
    }
    if (!to_emitter) return hit.object == no_object;
    const EmitterTarget target = wave.picker.samples.target[lane];
    if (hit.object != target.object) return false;
    if (!surface) surface = scene.world.instance(hit.object).surface(ray, hit);
    const Appearance& appearance = scene.appearances[hit.object];
    wave.shadows.light.set(lane,
                           wave.shadows.light[lane] * appearance.paint.at(surface->label, surface->position));
    return scene.lighting.emissive_light()->hit_matches_sample(*appearance.emitter, target, hit, *surface);
}

}  // namespace

void trace_shadow_rays(Wavefront& wave, bool to_lights) {
    const RenderScene& scene = wave.scene;
    Rays& rays = wave.shadows.rays;
    if (scene.has_see_through)
        draw_opacity_samples(wave.interactions.paths, ++wave.ray_number, wave.shadows.opacity_samples, rays);
    if (scene.dielectrics.empty() && scene.lighting.emissive_light() == nullptr)
        return scene.world.occlude(rays);
    // Rays inside glass and rays to emitters need their closest hit, and not just an occlusion test.
    const auto to_emitter = [&](std::size_t i) {
        return to_lights && wave.picker.samples.kind[i] == LightKind::emissive;
    };
    Selection followed = Selection::all().without(lanes_equal_to(rays.inside, rays.count, no_object));
    if (to_lights)
        followed = followed.with(lanes_equal_to(wave.picker.samples.kind, rays.count, LightKind::emissive));
    followed = followed.shared_with(positive_lanes(rays.t_max, rays.count));
    Rays apart;
    apart.are_scattered = true;
    OpacitySamples samples;
    if (scene.has_see_through) apart.opacity_samples = samples.data();
    for (const std::size_t lane : followed) {
        samples[apart.count] = rays[lane].opacity_sample;
        apart.set(apart.count++, rays[lane]);
        rays.t_max.set(lane, 0);
    }
    scene.world.occlude(rays);
    if (apart.count == 0) return;
    Hits hits{};
    scene.world.intersect(apart, hits);
    std::size_t k = 0;
    for (const std::size_t lane : followed) {
        if (is_unoccluded(wave, lane, apart[k], hits[k], to_emitter(lane)))
            rays.t_max.set(lane, apart.t_max[k]);
        ++k;
    }
}

}  // namespace filigree
