#include "bench/raster/gl/scenery.hpp"

#include "bench/raster/gl/quiet_session.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/studio/studio.hpp"

namespace filigree::bench {
namespace {

DirectionTable tabulate(int side, const std::function<Color(const Vec3&)>& color_towards) {
    DirectionTable table{side, {}};
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x) {
            const double u = (2.0 * x + 1) / side - 1;
            const double v = (2.0 * y + 1) / side - 1;
            const double z = 1 - std::abs(u) - std::abs(v);
            const Vec3 direction =
                z >= 0 ? Vec3(u, v, z)
                       : Vec3(std::copysign(1 - std::abs(v), u), std::copysign(1 - std::abs(u), v), z);
            table.texels.push_back(float4(color_towards(direction.normalized())));
        }
    }
    return table;
}

void add_light(Scenery& scenery, const LightSettings& light) {
    const double falloff = light.type == LightType::point ? square(scenery.unit) : 1;
    scenery.powers.emplace_back(power_of(light) * static_cast<float>(scenery.gain * falloff / pi));
    scenery.lights.push_back(float4(light.type == LightType::sun ? scenery.turned(light.direction.normalized())
                                                                 : scenery.placed(light.position)));
    if (light.type != LightType::area) return;
    scenery.lights.push_back(float4(scenery.turned((light.look_at - light.position).normalized()),
                                    light.size[0] * light.size[1] * square(scenery.unit)));
}

}  // namespace

Scenery::Scenery(Description described, const Extent& extent, std::vector<PlacedObject> generated)
    : scene(std::move(described)),
      objects(std::move(generated)),
      fields(shown_fields(scene, objects)),
      unit(extent.bounds.isEmpty() ? 1 : 1 / extent.bounds.diagonal().norm()),
      gain(static_cast<float>(std::exp2(scene.image.exposure))) {
    for (const PlacedObject& placed : objects)
        floor_heights.push_back(
            placed.geometry().is_endless() ? placed.geometry().level({}, floor_level_of(extent)) : 0);

    // A RenderScene with no objects gives the tracer's own camera and environment, without building an
    // acceleration structure.
    Description empty = scene;
    empty.objects.clear();
    empty.studio.floor = false;
    Session session = quiet_session();
    const RenderScene built = SceneBuilder(session).build(empty, extent, {}, 0);
    view = built.camera.view();
    const Lighting& lighting = built.lighting;
    sky = gain * lighting.sky;
    if (std::ranges::any_of(lighting.lights, [](const Light& light) {
            return std::holds_alternative<EnvironmentLight>(light);
        })) {
        ambient = tabulate(128, [&](const Vec3& normal) { return Color(gain * lighting.ambient(normal)); });
        if (!scene.image.hides_sky()) {
            backdrop = tabulate(1024, [&](const Vec3& direction) {
                return Color((gain * lighting.backdrop({view.position, direction})).min(65504.0F));
            });
        }
    }

    const auto all = scene.lights.empty()
                         ? studio_lights(scene.studio, view)
                         : std::vector<LightSettings>(scene.lights.begin(), scene.lights.end());
    constexpr std::array types{LightType::sun, LightType::point, LightType::area};
    for (std::size_t kind = 0; kind < types.size(); ++kind) {
        for (const LightSettings& light : all) {
            if (light.type != types[kind]) continue;
            add_light(*this, light);
            ++light_counts[kind];
        }
    }
}

std::array<double, 2> Scenery::depths_of(const Box& box) const {
    const double middle = (box.center() - view.position).dot(view.forward);
    const double reach = box.sizes().dot(view.forward.cwiseAbs()) / 2;
    return {middle - reach, middle + reach};
}

Paint Scenery::paint(std::size_t object) const {
    return paint_of(scene, object, objects[object], fields[object]);
}

}  // namespace filigree::bench
