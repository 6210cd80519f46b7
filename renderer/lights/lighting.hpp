// All the lights of a scene.
#pragma once

#include <variant>

#include "renderer/lights/emissive_light.hpp"
#include "renderer/lights/environment.hpp"

namespace filigree {

using Light = std::variant<Sun, AreaLight, PointLight, Headlight, EnvironmentLight, EmissiveLight>;

struct Lighting {
    std::vector<Light> lights;
    /// The summed radiance of the uniform environments. BSDF sampling is already the best strategy for them, so
    /// they are not in `lights`.
    Color sky = Color::Zero();
    /// If this is set, `sky` is not even in glossy reflections. It is bright above the horizon, and below it
    /// darkens away from the key light. Each flat face of a metal thus has its own tone.
    struct Cards {
        Eigen::Vector3f up, key;  ///< Unit vectors at right angles.
    };
    std::optional<Cards> cards;

    /// The EmissiveLight, if there is one. It is the last of the lights.
    const EmissiveLight* emissive_light() const {
        return lights.empty() ? nullptr : std::get_if<EmissiveLight>(&lights.back());
    }

    bool has_map() const {
        return std::ranges::any_of(
            lights, [](const Light& light) { return std::holds_alternative<EnvironmentLight>(light); });
    }

    /// How many light samples a path takes at a vertex of this depth. Soft shadows at the first vertex are most
    /// of a picture's noise, and another shadow ray costs far less than another path.
    std::uint32_t samples_at(int depth) const {
        if (lights.empty()) return 0;
        if (depth > 0) return 1;
        const auto* sun = std::get_if<Sun>(&lights.front());
        const bool hard =
            std::holds_alternative<PointLight>(lights.front()) || (sun != nullptr && sun->is_narrow());
        return lights.size() == 1 && hard ? 1 : 2;
    }

    /// Whether light comes from a wider range of directions than one sun's.
    bool is_broad() const {
        return lights.size() > 1 || (lights.size() == 1 && !std::holds_alternative<Sun>(lights.front()));
    }

    /// What the camera sees where there is no object.
    Color backdrop(const Ray& ray) const {
        return with_maps([&](const EnvironmentLight& map) { return map.along(ray.direction).radiance; });
    }
    /// The environments' irradiance over π, as if nothing cast a shadow.
    Color ambient(const Vec3& normal) const {
        return with_maps([&](const EnvironmentLight& map) { return map.ambient(normal); });
    }

private:
    template <class Term>
    Color with_maps(const Term& term) const {
        Color sum = sky;
        for (const Light& light : lights) {
            if (const auto* map = std::get_if<EnvironmentLight>(&light)) sum += term(*map);
        }
        return sum;
    }
};

}  // namespace filigree
