#include "renderer/lights/light_picker.hpp"

#include "renderer/accel/column_packs.hpp"
#include "renderer/lights/analytic_lights.hpp"
#include "renderer/sampling/sampler.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

FILIGREE_INLINE void store_lights(LightSamples& samples, std::size_t i, LightPack light) {
    store(samples.radiance, i, light.radiance);
    store(samples.pdf, i, light.pdf);
    store(samples.direction, i, light.direction);
    store(samples.distance, i, light.distance);
}

template <class Kind>
void add_importance_of(const Kind& light, std::size_t count, const Column<Vec3>& points,
                       const Column<Eigen::Vector3f>& facings, const Column<float>& before,
                       Column<float>& after) {
    for (std::size_t i = 0; i < count; i += width)
        store(after, i, load(before, i) + max(importance(light, load(points, i), load(facings, i)), 0));
}

template <class Kind>
void sample_where_picked(const Kind& light, std::size_t index, std::span<const Column<float>> totals,
                         Lanes lanes, const Column<Vec3>& points, LightSamples& samples) {
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Float2 u{to_unit(load(samples.u, i)), to_unit(load(samples.v, i))};
        if (totals.empty()) {
            store_lights(samples, i, sample(light, load(points, i), u));
            continue;
        }
        const Float before = load(totals[index], i), after = load(totals[index + 1], i),
                    total = load(totals.back(), i), place = u.x * total;
        const Bool picked = (place >= before) & (place < after);
        if (!any(picked)) continue;
        // What is left of the number that picked the light is stretched back over [0, 1].
        const Float inverse = 1 / (after - before), odds = total * inverse;
        const LightPack found = sample(light, load(points, i), {min((place - before) * inverse, 1), u.y});
        store_lights(samples, i,
                     {select(picked, select(equal(found.pdf, certain), odds, 1) * found.radiance,
                             load(samples.radiance, i)),
                      select(picked, found.pdf / odds, load(samples.pdf, i)),
                      select(picked, found.direction, load(samples.direction, i)),
                      select(picked, found.distance, load(samples.distance, i))});
    }
}

template <class Kind>
Selection meet_light(const Kind& light, const Rays& rays, const Column<double>& distances,
                     Column<float>& pdfs) {
    Selection met;
    for (std::size_t i = 0; i < rays.count; i += width) {
        const Float pdf = pdf_along(light, load(rays.origin, i), load(rays.direction, i), load(distances, i));
        store(pdfs, i, pdf);
        met.add(i, bits_of(pdf > 0));
    }
    return met.before(rays.count);
}

}  // namespace

void add_importance(const Light& light, std::size_t count, const Column<Vec3>& points,
                    const Column<Eigen::Vector3f>& facings, const Column<float>& before, Column<float>& after) {
    if_analytic(light,
                [&](const auto& kind) { add_importance_of(kind, count, points, facings, before, after); });
}

void sample_analytic_light(const Light& light, std::size_t index, std::span<const Column<float>> totals,
                           Lanes lanes, const Column<Vec3>& points, LightSamples& samples) {
    if_analytic(light,
                [&](const auto& kind) { sample_where_picked(kind, index, totals, lanes, points, samples); });
}

Selection meet_analytic_light(const Light& light, const Rays& rays, const Column<double>& distances,
                              Column<float>& pdfs) {
    if (const auto* sun = std::get_if<Sun>(&light)) return meet_light(*sun, rays, distances, pdfs);
    if (const auto* area = std::get_if<AreaLight>(&light)) return meet_light(*area, rays, distances, pdfs);
    return {};
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
