#include "renderer/studio/light_cache.hpp"

#include "renderer/image/sky_file.hpp"
#include "renderer/studio/studio.hpp"

namespace filigree {

void LightCache::load(const Description& scene, Session& session) {
    const Look look = scene.studio.look;
    const Color backdrop = scene.image.background.value_or(usual_backdrop).min(1.0F);
    if (scene.lights.empty() && look != Look::paper &&
        (look != look_ || scene.studio.edition != edition_ || (backdrop != backdrop_).any())) {
        studio_sky_ = std::make_shared<const EnvironmentMap>(studio_sky(look, backdrop, scene.studio.edition));
        edition_ = scene.studio.edition;
        look_ = look;
        backdrop_ = backdrop;
    }
    // A few maps that this scene does not use are kept, in case a later panel or frame needs them again.
    constexpr std::size_t most_kept = 4;
    if (maps_.size() > most_kept) {
        std::erase_if(maps_, [&](const auto& entry) {
            return std::ranges::none_of(scene.lights, [&](const SceneLight& light) {
                return light.file && light.file->digest == entry.first;
            });
        });
    }
    for (const SceneLight& light : scene.lights) {
        if (!light.file || maps_.contains(light.file->digest)) continue;
        const Stopwatch timing(session.stats, "load");
        try {
            Sky sky = read_sky(*light.file, session.warn);
            maps_[light.file->digest] =
                std::make_shared<const EnvironmentMap>(sky.width, sky.height, std::move(sky.pixels));
        } catch (const InputError& error) {
            throw InputError(light.origin.of("file"), error.what());
        }
    }
}

double LightCache::bytes() const {
    double sum = 0;
    for (const auto& [digest, map] : maps_) sum += map->bytes();
    return sum;
}

void LightCache::add(Lighting& lighting, SceneLight light, const Affine& turn, double degrees) const {
    if (power_of(light).maxCoeff() == 0) return;
    switch (light.type) {
        case LightType::environment:
            if (!light.file) {
                lighting.sky += power_of(light);
            } else {
                lighting.lights.emplace_back(EnvironmentLight(maps_.at(light.file->digest), power_of(light),
                                                              radians(light.rotate + degrees)));
            }
            break;
        case LightType::sun:
            light.direction = turn.linear() * light.direction;
            lighting.lights.emplace_back(Sun(light));
            break;
        case LightType::area:
            lighting.lights.emplace_back(AreaLight(light, turn));
            break;
        case LightType::point:
            light.position = turn * light.position;
            lighting.lights.emplace_back(PointLight(light));
    }
}

Lighting LightCache::lighting(const Description& scene, const View& still, const Affine& turn,
                              double degrees) const {
    Lighting result;
    for (const SceneLight& light : scene.lights) add(result, light, turn, degrees);
    if (scene.lights.empty() && scene.studio.look != Look::paper) {
        const double heading =
            std::atan2(still.right.x(), -still.right.y()) + radians(scene.studio.rotate + degrees);
        result.lights.emplace_back(
            EnvironmentLight(studio_sky_, Color::Constant(static_cast<float>(scene.studio.strength)), heading));
    } else if (scene.lights.empty()) {
        const std::vector<LightSettings> lights = studio_lights(scene.studio, still);
        for (const LightSettings& light : lights) add(result, {{light}}, turn, degrees);
        if (scene.has_latest_studio() && scene.has_gloss()) {
            const Vec3 key = lights[1].direction - lights[1].direction.dot(still.vertical) * still.vertical;
            result.cards = {(turn.linear() * still.vertical).cast<float>(),
                            (turn.linear() * key.normalized()).cast<float>()};
        }
    }
    return result;
}

}  // namespace filigree
