// All the lights of a scene.
#pragma once

#include <variant>

#include "renderer/lights/emissive_light.hpp"
#include "renderer/lights/environment.hpp"

namespace filigree {

using Light = std::variant<Sun, AreaLight, PointLight, Headlight, EnvironmentLight, EmissiveLight>;

/// Where a path scatters. `facing` is the normal, or zero if light from behind counts there too.
struct Vertex {
    Vec3 point, facing;
};

struct Lighting {
    std::vector<Light> lights;
    /// The summed radiance of the uniform environments. BSDF sampling is already the best strategy for them, so
    /// they are not in `lights`.
    Color sky = Color::Zero();

    /// The EmissiveLight, if there is one. It is the last of the lights.
    const EmissiveLight* emissive_light() const {
        return lights.empty() ? nullptr : std::get_if<EmissiveLight>(&lights.back());
    }

    double importance(std::size_t light, const Vertex& at) const {
        return std::visit([&](const auto& kind) { return kind.importance(at.point, at.facing); },
                          lights[light]);
    }

    /// The chance that a LightPicker picks this light.
    double chance(std::size_t light, const Vertex& at) const {
        if (lights.size() == 1) return 1;
        double total = 0;
        for (std::size_t i = 0; i < lights.size(); ++i) total += importance(i, at);
        return total > 0 ? importance(light, at) / total : 0;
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
        return with_maps([&](const EnvironmentLight& map) { return map.along(ray, infinity).radiance; });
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
