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

Selection LightPicker::picked(std::size_t index, Lanes lanes) const {
    if (lights_.size() == 1)
        return Selection::all().before(lanes.end).without(Selection::all().before(lanes.first));
    const Column<float>& before = totals_[index];
    const Column<float>& after = totals_[index + 1];
    const Column<float>& all = totals_.back();
    return {lanes, [&](std::size_t i) {
                // The pick rounds as the analytic lights' does, so that just one light takes each lane.
                const float place = first_lane(plain::to_unit(samples.u[i])) * all[i];
                return static_cast<int>(place >= before[i]) + static_cast<int>(place < after[i]) == 2;
            }};
}

inline double LightPicker::rest_of_u(std::size_t index, std::size_t lane) const {
    const double u = Sampler::to_unit(samples.u[lane]);
    if (lights_.size() == 1) return u;
    const float before = totals_[index][lane], after = totals_[index + 1][lane];
    return std::clamp((u * totals_.back()[lane] - before) / (after - before), 0.0, almost_one);
}

void LightPicker::sample_map(const EnvironmentLight& map, std::size_t index, Lanes lanes) {
    const Selection chosen = picked(index, lanes);
    for (const std::size_t i : chosen) {
        from_map_.u.set(i, rest_of_u(index, i));
        from_map_.v.set(i, Sampler::to_unit(samples.v[i]));
    }
    map.sample(chosen, from_map_);
    for (const std::size_t i : chosen) {
        samples.radiance.set(i, from_map_.radiance[i]);
        samples.pdf.set(i, static_cast<float>(std::min(from_map_.pdf[i] * chance(index, i), 1e30)));
        samples.direction.set(i, from_map_.direction[i]);
        samples.distance.set(i, infinity);
        samples.kind.set(i, LightKind::map);
    }
}

void LightPicker::sample_emitters(const EmissiveLight& emitters, std::size_t index, Lanes lanes,
                                  const Column<Vec3>& points) {
    for (const std::size_t i : picked(index, lanes)) {
        const auto found = emitters.sample(points[i], {rest_of_u(index, i), Sampler::to_unit(samples.v[i])});
        samples.radiance.set(i, found.radiance);
        samples.pdf.set(i, static_cast<float>(std::min(found.pdf * chance(index, i), 1e30)));
        samples.direction.set(i, found.direction.cast<float>());
        samples.distance.set(i, found.distance);
        samples.kind.set(i, LightKind::emissive);
        samples.target.set(i, found.target);
    }
}

void LightPicker::sample(Lanes lanes, const Column<Vec3>& points) {
    const bool alone = lights_.size() == 1;
    samples.kind.fill(lanes.first, lanes.end, LightKind::other);
    if (!alone) samples.pdf.fill(lanes.first, lanes.end, 0);
    for (std::size_t index = 0; index < lights_.size(); ++index) {
        if (const auto* map = std::get_if<EnvironmentLight>(&lights_[index])) {
            sample_map(*map, index, lanes);
        } else if (const auto* emitters = std::get_if<EmissiveLight>(&lights_[index])) {
            sample_emitters(*emitters, index, lanes, points);
        } else {
            sample_analytic_light(lights_[index], index, std::span(totals_).first(alone ? 0 : totals_.size()),
                                  lanes, points, samples);
        }
    }
}

}  // namespace filigree
