#include "renderer/lights/light_picker.hpp"

#include "renderer/sampling/sampler.hpp"

namespace filigree {

void LightPicker::weigh(std::size_t count, const Column<Vec3>& points, const Column<Eigen::Vector3f>& facings) {
    for (std::size_t index = 0; lights_.size() > 1 && index < lights_.size(); ++index) {
        const Column<float>& before = totals_[index];
        Column<float>& after = totals_[index + 1];
        if (const auto* map = std::get_if<EnvironmentLight>(&lights_[index])) {
            const auto importance = static_cast<float>(map->importance());
            for (std::size_t i = 0; i < count; ++i) after.set(i, before[i] + importance);
        } else if (const auto* emitters = std::get_if<EmissiveLight>(&lights_[index])) {
            for (std::size_t i = 0; i < count; ++i)
                after.set(i, before[i] + static_cast<float>(emitters->importance(points[i])));
        } else {
            add_importance(lights_[index], count, points, facings, before, after);
        }
    }
}

template <class Kind>
void LightPicker::sample_singly(const Kind& light, std::size_t index, Lanes lanes, const Column<Vec3>& points) {
    const Column<float>& before = totals_[index];
    const Column<float>& after = totals_[index + 1];
    const Column<float>& all = totals_.back();
    const bool alone = lights_.size() == 1;
    const auto is_picked = [&](std::size_t i) {
        // The pick rounds as the analytic lights' does, so that just one light takes each lane.
        const float place = first_lane(plain::to_unit(samples.u[i])) * all[i];
        return static_cast<int>(place >= before[i]) + static_cast<int>(place < after[i]) == 2 || alone;
    };
    for (const std::size_t i : Selection(lanes, is_picked)) {
        const double u = Sampler::to_unit(samples.u[i]);
        const double rest =
            alone ? u : std::clamp((u * all[i] - before[i]) / (after[i] - before[i]), 0.0, almost_one);
        const auto found = light.sample(points[i], {rest, Sampler::to_unit(samples.v[i])});
        samples.radiance.set(i, found.radiance);
        samples.pdf.set(i, static_cast<float>(std::min(found.pdf * chance(index, i), 1e30)));
        samples.direction.set(i, found.direction.template cast<float>());
        samples.distance.set(i, found.distance);
        samples.kind.set(i, std::is_same_v<Kind, EmissiveLight> ? LightKind::emissive : LightKind::map);
        if constexpr (std::is_same_v<Kind, EmissiveLight>) samples.target.set(i, found.target);
    }
}

void LightPicker::sample(Lanes lanes, const Column<Vec3>& points) {
    const bool alone = lights_.size() == 1;
    samples.kind.fill(lanes.first, lanes.end, LightKind::other);
    if (!alone) samples.pdf.fill(lanes.first, lanes.end, 0);
    for (std::size_t index = 0; index < lights_.size(); ++index) {
        if (const auto* map = std::get_if<EnvironmentLight>(&lights_[index])) {
            sample_singly(*map, index, lanes, points);
        } else if (const auto* emitters = std::get_if<EmissiveLight>(&lights_[index])) {
            sample_singly(*emitters, index, lanes, points);
        } else {
            sample_analytic_light(lights_[index], index, std::span(totals_).first(alone ? 0 : totals_.size()),
                                  lanes, points, samples);
        }
    }
}

}  // namespace filigree
