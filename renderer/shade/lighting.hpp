// All the lights of a scene, and the choice among them.
#pragma once

#include <variant>

#include "renderer/scene/limits.hpp"
#include "renderer/shade/environment.hpp"
#include "renderer/shade/glow.hpp"

namespace filigree {

using Light = std::variant<Sun, AreaLight, PointLight, EnvironmentLight, GlowLight>;

/// Where a path last scattered. `normal` is zero if light from behind counts there too.
struct Vertex {
    Vec3 point, normal;
};

struct Lighting {
    std::vector<Light> lights;
    /// The uniform environments together. Nothing samples them better than the materials do, so they are no
    /// Light.
    Color sky = Color::Zero();

    double importance(std::size_t light, const Vertex& at) const {
        return std::visit([&](const auto& kind) { return kind.importance(at.point, at.normal); },
                          lights[light]);
    }

    /// The chance that `sample` picks this light.
    double chance(std::size_t light, const Vertex& at) const {
        if (lights.size() == 1) return 1;
        double total = 0;
        for (std::size_t i = 0; i < lights.size(); ++i) total += importance(i, at);
        return total > 0 ? importance(light, at) / total : 0;
    }

    /// Samples one light, picked by its importance. The result allows for the chance of that.
    Arrival sample(const Vertex& at, Vec2 u) const {
        const auto sample_one = [&](std::size_t light) {
            return std::visit([&](const auto& kind) { return kind.sample(at.point, u); }, lights[light]);
        };
        if (lights.size() == 1) return sample_one(0);
        std::array<double, max_lights + max_objects> totals;
        double total = 0;
        for (std::size_t i = 0; i < lights.size(); ++i) totals[i] = total += importance(i, at);
        if (!(total > 0)) return {};
        const std::size_t light = pick(totals.data(), totals.data() + lights.size(), u.x());
        const double picked = (totals[light] - (light > 0 ? totals[light - 1] : 0)) / total;
        Arrival arrival = sample_one(light);
        arrival.density *= picked;
        if (arrival.density == infinity) arrival.radiance *= static_cast<float>(1 / picked);
        return arrival;
    }

    /// The light that a ray meets within `distance`, weighted against the chance that `sample` found it. The
    /// ray left `from`, whose material chose it with `density`.
    Color met(const Ray& ray, double distance, const Vertex& from, double density) const {
        Color sum = distance == infinity ? sky : Color::Zero();
        for (std::size_t i = 0; i < lights.size(); ++i) {
            const Arrival arrival =
                std::visit([&](const auto& kind) { return kind.along(ray, distance); }, lights[i]);
            if (arrival.density > 0)
                sum += arrival.radiance *
                       static_cast<float>(mis_weight(density, arrival.density * chance(i, from)));
        }
        return sum;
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
