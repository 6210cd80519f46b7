#include "renderer/lights/light_picker.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

template <class Kind>
constexpr LightKind kind_of(const Kind& /*light*/) {
    return std::is_same_v<Kind, EnvironmentLight> ? LightKind::map
           : std::is_same_v<Kind, EmissiveLight>  ? LightKind::emissive
                                                  : LightKind::other;
}

}  // namespace

FILIGREE_MULTIVERSION void LightPicker::weigh(Lanes lanes, const Column<Vec3>& points,
                                              const Column<Vec3>& facings) {
    if (lights_.size() == 1) return;
    for (std::size_t index = 0; index < lights_.size(); ++index) {
        const auto add = [&, &before = totals_[index], &after = totals_[index + 1]](const auto& shared) {
            const auto& light = local_copy(shared);
            each_lane(lanes, [&](std::size_t i) {
                after.set(i, before[i] + light.importance(points[i], facings[i]));
            });
        };
        std::visit(add, lights_[index]);
    }
}

template <class Kind>
void LightPicker::sample_where_picked(Lanes lanes, const Column<Vec3>& points, const Column<Vec2>& numbers,
                                      const Kind& light, std::size_t index) {
    each_lane(lanes, [&, &before = totals_[index], &after = totals_[index + 1],
                      &all = totals_.back()](std::size_t i) {
        const Vec2 u = numbers[i];
        const Vec3 point = points[i];
        const double total = all[i];
        const double into = u.x() * total - before[i];
        const double share = after[i] - before[i];
        if (!(into >= 0 && into < share)) return;
        // What is left of the number that picked the light is stretched back over [0, 1).
        const double inverse = 1 / share;
        auto light_sample = light.sample(point, {std::min(into * inverse, almost_one), u.y()});
        light_sample.radiance *= static_cast<float>(light_sample.pdf == infinity ? total * inverse : 1);
        light_sample.pdf *= share / total;
        samples_.set(i, light_sample);
        samples_.kind.set(i, kind_of(light));
    });
}

FILIGREE_MULTIVERSION void LightPicker::sample(Lanes lanes, const Column<Vec3>& points,
                                               const Column<Vec2>& numbers) {
    if (lights_.size() == 1) {
        const auto sample_all = [&](const auto& shared) {
            const auto& light = local_copy(shared);
            each_lane(lanes, [&](std::size_t i) {
                samples_.set(i, light.sample(points[i], numbers[i]));
                samples_.kind.set(i, kind_of(light));
            });
        };
        return std::visit(sample_all, lights_.front());
    }
    each_lane(lanes, [this](std::size_t i) { samples_.pdf.set(i, 0); });
    for (std::size_t index = 0; index < lights_.size(); ++index)
        std::visit(
            [&](const auto& light) { sample_where_picked(lanes, points, numbers, local_copy(light), index); },
            lights_[index]);
}

}  // namespace filigree
