// The stages that gather direct light from the lights and the sky.
#include "primitives/base/simd.hpp"
#include "renderer/shade/wavefront.hpp"

namespace filigree {
namespace {

void begin_shadows(Wavefront& wave) {
    wave.shadows.rays.count = wave.interactions.count;
    each_lane(wave.interactions.lanes(), [&wave](std::size_t i) {
        wave.shadows.gathered.set(i, Color::Zero());
        wave.shadows.unshadowed.set(i, 0);
        wave.shadows.rays.detail.set(i, wave.interactions.detail[i]);
        wave.shadows.rays.inside.set(i, wave.interactions.inside[i]);
    });
}

/// Sets up lane i's shadow ray, which adds `light` if it is unoccluded. If `wanted` is false the lane gets no
/// ray, and `ray` and `light` may be anything, even NaN.
void cast(Shadows& shadows, std::size_t i, bool wanted, const Ray& ray, const Color& light) {
    shadows.rays.origin.set(i, ray.origin);
    shadows.rays.direction.set(i, ray.direction);
    shadows.rays.t_max.set(i, wanted ? ray.t_max : 0);
    shadows.light.set(i, light);
}

/// Traces the shadow rays that `cast` has set up, and adds the light of the unoccluded ones to `gathered`. If
/// `blockable` is false, none counts as occluded.
void trace_shadows(Wavefront& wave, bool blockable = true, bool to_lights = false) {
    Shadows& shadows = wave.shadows;
    each_lane(shadows.rays.lanes(), [&shadows](std::size_t i) {
        const float offered = luminance(shadows.light[i]);
        shadows.unshadowed.set(i, shadows.unshadowed[i] + (shadows.rays.t_max[i] > 0 ? offered : 0));
    });
    std::uint64_t count = 0;
    for (std::size_t i = 0; i < shadows.rays.count; ++i) count += shadows.rays.t_max[i] > 0 ? 1 : 0;
    if (blockable && count > 0) {
        trace_shadow_rays(wave, to_lights);
        wave.ray_count += count;
    }
    each_lane(shadows.rays.lanes(), [&shadows](std::size_t i) {
        shadows.gathered.set(
            i, shadows.gathered[i] + either(shadows.rays.t_max[i] > 0, shadows.light[i], black()));
    });
}

void end_shadows(Wavefront& wave) {
    for (std::size_t i = 0; i < wave.interactions.count; ++i) {
        const std::size_t slot = wave.interactions.paths.slot[i];
        wave.samples.light.set(slot, wave.samples.light[slot] + wave.shadows.gathered[i]);
        if (wave.depth == 0) wave.samples.unshadowed.set(slot, wave.shadows.unshadowed[i]);
    }
}

/// Sets up cosine-distributed shadow rays, each of which adds `light` if it is unoccluded up to `t_max`.
void cast_to_sky(Wavefront& wave, Lanes lanes, const Color& light, double t_max) {
    each_lane(lanes, [&wave, light, t_max, dimension = Dimension(Dimension::bounce)](std::size_t i) {
        const Interactions& interactions = wave.interactions;
        const Vec3 direction =
            interactions.axes(i).to_world(square_to_cosine(interactions.paths.sampler(i).two(dimension)));
        cast(wave.shadows, i, true, {interactions.before[i], direction, t_max}, light);
    });
}

/// Sets up a shadow ray for each of the picker's light samples. Its MIS weight against BSDF sampling assumes
/// `branches` light samples at the vertex, and `share` scales its contribution where more than that are taken.
template <class Kind>
void cast_to_lights(Wavefront& wave, const MaterialRun& run, const Kind& material, double branches,
                    double share) {
    each_lane(run.lanes, [&wave, &material, branches, share](std::size_t i) {
        const Interactions& interactions = wave.interactions;
        const LightSample light_sample = wave.picker.samples()[i];
        const Vec3 in = interactions.axes(i).to_local(light_sample.direction);
        const BsdfValue bsdf = material.evaluate(interactions.incidence(i), in);
        const double shared = power_heuristic_over_pdf(branches * light_sample.pdf, bsdf.pdf);
        const auto weight = static_cast<float>(share * (light_sample.pdf == infinity ? 1 / branches : shared));
        cast(wave.shadows, i, std::min(light_sample.pdf, bsdf.pdf) > 0,
             {interactions.start(i, in.z()), light_sample.direction, light_sample.distance},
             interactions.paths.beta[i] * bsdf.value * (light_sample.radiance * weight));
        if constexpr (std::is_same_v<Kind, Glass>)
            wave.shadows.rays.inside.set(i,
                                         in.z() > 0 ? interactions.inside[i] : interactions.inside_beyond[i]);
    });
}

/// As cast_to_lights, for a shadow catcher, which is white and diffuse, and ends the path. Light that objects
/// throw onto it is left out, even if they are emitters.
void cast_from_shadow_catcher(Wavefront& wave, Lanes lanes, double branches, double share) {
    each_lane(lanes, [&wave, branches, share](std::size_t i) {
        const LightSample light_sample = wave.picker.samples()[i];
        const LightKind kind = wave.picker.samples().kind[i];
        const double by_cosine = light_sample.direction.dot(wave.interactions.normal[i]) * (1 / pi);
        const double pdf = branches * (light_sample.pdf == infinity ? 1 : light_sample.pdf);
        const double weight = power_heuristic_over_pdf(pdf, kind == LightKind::map ? by_cosine : 0);
        cast(wave.shadows, i, std::min(light_sample.pdf, kind == LightKind::emissive ? 0 : by_cosine) > 0,
             {wave.interactions.before[i], light_sample.direction, light_sample.distance},
             light_sample.radiance * static_cast<float>(share * by_cosine * weight));
    });
}

/// Adds an environment map's MIS-weighted radiance to the rays from cast_to_sky. The map's light samples go
/// only to its bright parts, so these rays must gather the rest.
void add_map_to_sky(Wavefront& wave, Lanes lanes, std::size_t index, const EnvironmentLight& map) {
    const Lighting& lighting = wave.scene.lighting;
    for (std::size_t i = lanes.first; i < lanes.end; ++i) {
        const Ray ray = wave.shadows.rays[i];
        const Vec3 normal = wave.interactions.normal[i];
        const LightSample light_sample = map.along(ray, infinity);
        const double sampled =
            lighting.samples_at(0) * light_sample.pdf * lighting.chance(index, {ray.origin, normal});
        const auto weight = static_cast<float>(power_heuristic(ray.direction.dot(normal) / pi, sampled));
        wave.shadows.light.set(i, wave.shadows.light[i] + light_sample.radiance * weight);
    }
}

void sample_sky_on_shadow_catcher(Wavefront& wave) {
    const Lighting& lighting = wave.scene.lighting;
    const auto is_map = [](const Light& light) { return std::holds_alternative<EnvironmentLight>(light); };
    if (std::ranges::none_of(wave.interactions.runs, &MaterialRun::catches_shadow) ||
        (lighting.sky.isZero(0) && std::ranges::none_of(lighting.lights, is_map)))
        return;
    for (const MaterialRun& run : wave.interactions.runs) {
        if (!run.catches_shadow) {
            each_lane(run.lanes, [&wave](std::size_t i) { wave.shadows.rays.t_max.set(i, 0); });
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
    if (branch >= branches)
        return each_lane(run.lanes, [&wave](std::size_t i) { wave.shadows.rays.t_max.set(i, 0); });
    Column<Vec2> numbers;
    each_lane(run.lanes,
              [&, branch, branches, dimension = Dimension(Dimension::light, wave.depth)](std::size_t i) {
                  numbers.set(i, wave.interactions.paths.sampler(i).split(branch, branches).two(dimension));
              });
    wave.picker.sample(run.lanes, wave.interactions.before, numbers);
    const double usual = wave.scene.lighting.samples_at(wave.depth), share = usual / branches;
    if (run.catches_shadow) return cast_from_shadow_catcher(wave, run.lanes, usual, share);
    std::visit([&](const auto& material) { cast_to_lights(wave, run, local_copy(material), usual, share); },
               run.material);
}

template <class Kind>
void shine_from_centre(Wavefront& wave, const Kind& light) {
    if constexpr (requires { light.from_centre(Vec3()); }) {
        each_lane(wave.interactions.lanes(), [&wave, &light](std::size_t i) {
            const Interactions& interactions = wave.interactions;
            const LightSample light_sample = light.from_centre(interactions.before[i]);
            const double cosine = light_sample.direction.dot(interactions.normal[i]);
            cast(wave.shadows, i, std::min(light_sample.pdf, cosine) > 0,
                 {interactions.before[i], light_sample.direction, light_sample.distance},
                 interactions.color[i] * light_sample.radiance * static_cast<float>(cosine * (1 / pi)));
        });
        trace_shadows(wave, wave.scene.image.shadows);
    }
}

}  // namespace

FILIGREE_MULTIVERSION void handle_light_hits(Wavefront& wave) {
    const Lighting& lighting = wave.scene.lighting;
    const RayQueue& queue = wave.queue;
    Column<Color> met;
    each_lane(queue.rays.lanes(), [&, sky = lighting.sky](std::size_t i) {
        met.set(i, either(queue.hits.distance[i] == infinity, sky, black()));
    });
    const double branches = lighting.samples_at(wave.depth - 1);
    for (std::size_t index = 0; index < lighting.lights.size(); ++index) {
        const auto meet = [&](const auto& light) {
            for (std::size_t i = 0; i < queue.rays.count; ++i) {
                const LightSample light_sample = light.along(queue.rays[i], queue.hits.distance[i]);
                if (!(light_sample.pdf > 0)) continue;
                const double sampled = branches * light_sample.pdf *
                                       lighting.chance(index, {queue.rays.origin[i], queue.facing[i]});
                met.set(i, met[i] + light_sample.radiance *
                                        static_cast<float>(power_heuristic(queue.pdf[i], sampled)));
            }
        };
        std::visit(meet, lighting.lights[index]);
    }
    for (std::size_t i = 0; i < queue.rays.count; ++i) {
        const std::size_t slot = queue.paths.slot[i];
        wave.samples.light.set(slot, wave.samples.light[slot] + queue.paths.beta[i] * met[i]);
    }
}

FILIGREE_MULTIVERSION void sample_lights(Wavefront& wave) {
    const Interactions& interactions = wave.interactions;
    begin_shadows(wave);
    sample_sky_on_shadow_catcher(wave);
    wave.picker.weigh(interactions.lanes(), interactions.before, interactions.facing);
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
FILIGREE_MULTIVERSION void shade_preview(Wavefront& wave) {
    begin_shadows(wave);
    for (std::size_t i = 0; i < wave.interactions.count; ++i) {
        const Color ambient =
            wave.interactions.color[i] * wave.scene.lighting.ambient(wave.interactions.normal[i]);
        wave.shadows.gathered.set(i, ambient);
        wave.shadows.unshadowed.set(i, luminance(ambient));
    }
    for (const Light& light : wave.scene.lighting.lights)
        std::visit([&](const auto& kind) { shine_from_centre(wave, local_copy(kind)); }, light);
    end_shadows(wave);
}

FILIGREE_MULTIVERSION void shade_occlusion(Wavefront& wave) {
    begin_shadows(wave);
    cast_to_sky(wave, wave.interactions.lanes(), Color::Ones(), wave.scene.ao_distance);
    trace_shadows(wave);
    end_shadows(wave);
}

}  // namespace filigree
