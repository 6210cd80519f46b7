// The kernels that set up shadow rays, and add up the light that they find.
#include "renderer/lights/analytic_lights.hpp"
#include "renderer/shade/interaction_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

/// Sets up shadow rays, which add `light` if they are unoccluded. A lane that is not `wanted` gets no ray, and
/// its other values may be anything, even NaN.
FILIGREE_INLINE void cast(Shadows& shadows, std::size_t i, Bool wanted, Double3 origin, Float3 direction,
                          Double t_max, Float3 light) {
    store(shadows.rays.origin, i, origin);
    store(shadows.rays.direction, i, exact_unit(direction));
    store(shadows.rays.t_max, i, select(wanted, t_max, 0));
    store(shadows.light, i, select(wanted, light, grey(0)));
}

/// The factor on the sky for rays that were sampled with density `pdf`. That of a matt bounce is at most 1/π,
/// and its factor is 1.
FILIGREE_INLINE Float card_factor(const Lighting::Cards& cards, Float3 direction, Float pdf) {
    const Float gloss = clamp(2.0F * pdf - 0.7F, 0.0F, 1.0F);
    const Float rise = clamp(3.0F * dot(direction, splat<Float>(cards.up)) + 0.3F, 0.0F, 1.0F);
    const Float below = 0.72F + 0.42F * dot(direction, splat<Float>(cards.key));
    return 1.0F + gloss * (below + rise * rise * (3.0F - 2.0F * rise) * (1.7F - below) - 1.0F);
}

template <class Kind>
void cast_from_material(Wavefront& wave, Lanes lanes, const Kind& material, float ratio, float share) {
    const Interactions& from = wave.interactions;
    const LightSamples& lights = wave.picker.samples;
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Float3 direction = load(lights.direction, i),
                     in = axes_around(load(from.up, i)).to_local(direction);
        const BsdfValue bsdf = evaluate(material, incidence_of(from, i), in);
        const Float pdf = load(lights.pdf, i);
        const Float weight =
            select(equal(pdf, certain), Float(1), ratio * power_heuristic_over_pdf(ratio * pdf, bsdf.pdf));
        cast(wave.shadows, i, (pdf > 0) & (bsdf.pdf > 0), starts_of<Kind>(from, i, in.z), direction,
             load(lights.distance, i),
             load(from.paths.beta, i) * bsdf.value * ((share * weight) * load(lights.radiance, i)));
        if constexpr (std::is_same_v<Kind, Glass>)
            store(wave.shadows.rays.inside, i,
                  select(in.z > 0, load(from.inside, i), load(from.inside_beyond, i)));
    }
}

/// A shadow catcher is white and diffuse, and ends the path. Light that objects throw onto it is left out, even
/// if they are emitters.
void cast_from_shadow_catcher(Wavefront& wave, Lanes lanes, float ratio, float share) {
    const LightSamples& lights = wave.picker.samples;
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Float3 direction = load(lights.direction, i);
        const Int kind = load(lights.kind, i);
        const Float by_cosine = dot(direction, load(wave.interactions.up, i)) * inverse_pi,
                    pdf = load(lights.pdf, i);
        const Float weight =
            ratio * power_heuristic_over_pdf(ratio * select(equal(pdf, certain), Float(1), pdf),
                                             select(equal(kind, LightKind::map), by_cosine, 0));
        cast(wave.shadows, i, (pdf > 0) & (by_cosine > 0) & !equal(kind, LightKind::emissive),
             load(wave.interactions.before, i), direction, load(lights.distance, i),
             (share * by_cosine * weight) * load(lights.radiance, i));
    }
}

template <class Kind>
void cast_to_centre_of(Wavefront& wave, const Kind& light) {
    const Interactions& from = wave.interactions;
    for (std::size_t i = 0; i < from.count; i += width) {
        const LightPack centre = from_centre(light, load(from.before, i));
        const Float cosine = dot(centre.direction, load(from.up, i));
        cast(wave.shadows, i, (centre.pdf > 0) & (cosine > 0), load(from.before, i), centre.direction,
             centre.distance, (cosine * inverse_pi) * (load(from.color, i) * centre.radiance));
    }
}

/// Adds a pack of light to the samples of the paths from lane `i` on, of which there are `count` in all.
FILIGREE_INLINE void add_to_samples(Samples& samples, const PathStates& paths, std::size_t i, std::size_t count,
                                    Float3 light) {
    const std::uint32_t first = paths.slot[i];
    if (i + width <= count && all(equal(load(paths.slot, i), first + iota<std::uint32_t>()))) {
        store(samples.light, first, load(samples.light, first) + light);
        return;
    }
    Column<Color, width> each;
    store(each, 0, light);
    for (std::size_t k = 0; k < std::min(width, count - i); ++k)
        samples.light.set(paths.slot[i + k], samples.light[paths.slot[i + k]] + each[k]);
}

}  // namespace

void draw_light_numbers(Wavefront& wave, Lanes lanes, Branch branch) {
    const Dimension dimension(Dimension::light, wave.depth);
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const auto [u, v] =
            samplers_of(wave.interactions.paths, i).split(branch.index, branch.count).bits(dimension);
        store(wave.picker.samples.u, i, u);
        store(wave.picker.samples.v, i, v);
    }
}

void cast_to_lights(Wavefront& wave, const MaterialRun& run, float ratio, std::uint32_t branches) {
    const float share = 1 / static_cast<float>(branches);
    if (run.catches_shadow) return cast_from_shadow_catcher(wave, run.lanes, ratio, share);
    if_scattering(run.material,
                  [&](const auto& material) { cast_from_material(wave, run.lanes, material, ratio, share); });
}

void cast_to_sky(Wavefront& wave, Lanes lanes, const Color& light, double t_max) {
    const Interactions& from = wave.interactions;
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Float3 in = square_to_cosine(samplers_of(from.paths, i).two(Dimension(Dimension::bounce)));
        cast(wave.shadows, i, in.z > 0, load(from.before, i), axes_around(load(from.up, i)).to_world(in), t_max,
             splat<Float>(light));
    }
}

void cast_to_centre(Wavefront& wave, const Light& light) {
    if_analytic(light, [&](const auto& kind) { cast_to_centre_of(wave, kind); });
}

std::size_t gather_unoccluded(Shadows& shadows) {
    Selection offered;
    for (std::size_t i = 0; i < shadows.rays.count; i += width) {
        const Float3 light = load(shadows.light, i);
        const Float level = luminance(light);
        offered.add(i, bits_of(level > 0));
        store(shadows.unshadowed, i, load(shadows.unshadowed, i) + level);
        store(shadows.gathered, i,
              load(shadows.gathered, i) + select(narrowed(load(shadows.rays.t_max, i) > 0), light, grey(0)));
    }
    return offered.before(shadows.rays.count).size();
}

void add_gathered_light(Wavefront& wave) {
    const Interactions& from = wave.interactions;
    for (std::size_t i = 0; i < from.count; i += width)
        add_to_samples(wave.samples, from.paths, i, from.count, load(wave.shadows.gathered, i));
}

Selection add_sky_light(Wavefront& wave) {
    const RayQueue& queue = wave.queue;
    const Selection missed = lanes_equal_to(queue.hits.object, queue.rays.count, no_object);
    const Color sky = wave.scene.lighting.sky;
    for (std::size_t i = 0; !sky.isZero(0) && i < queue.rays.count; i += width) {
        if (missed.bits(i, width) == 0) continue;
        Float3 light = load(queue.paths.beta, i) * splat<Float>(sky);
        if (const auto& cards = wave.scene.lighting.cards)
            light = card_factor(*cards, to<float>(load(queue.rays.direction, i)), load(queue.pdf, i)) * light;
        add_to_samples(wave.samples, queue.paths, i, queue.rays.count,
                       select(equal(load(queue.hits.object, i), no_object), light, grey(0)));
    }
    return missed;
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
