// The conventions that every light follows, and the parameters of the analytic lights.
//
// A light offers
//   importance(point, normal)   about how much irradiance it gives there; 0 only if it gives none
//   sample(point, u)            light from a random direction
//   along(ray, distance)        light that a ray meets within a distance
// A zero normal stands for a surface that takes light from both sides. The analytic lights offer these for
// packs of points, in analytic_lights.hpp. Maps take the lanes of a batch, and emitters, which search trees,
// one point at a time.
#pragma once

#include "renderer/accel/ray.hpp"
#include "renderer/lights/light_settings.hpp"
#include "renderer/sampling/warp.hpp"

namespace filigree {

struct LightSample {
    Color radiance = Color::Zero();
    double pdf = 0;                  ///< The solid-angle density with which `sample` gives it.
    Vec3 direction = Vec3::UnitZ();  ///< Towards the light. `along` leaves it unset.
    double distance = infinity;
};

inline Color power_of(const LightSettings& light) {
    return light.color * static_cast<float>(light.strength);
}

struct Sun {
    explicit Sun(const LightSettings& light)
        : axes(light.direction.normalized()),
          sine(light.angle < 1e-4 ? 0 : std::sin(radians(light.angle) / 2)),
          height(sine == 0 ? 0 : 2 * square(std::sin(radians(light.angle) / 4))),
          irradiance(power_of(light)),
          radiance(irradiance * static_cast<float>(sine > 0 ? 1 / (pi * square(sine)) : 1)),
          pdf(static_cast<float>(sine > 0 ? 1 / (2 * pi * height) : infinity)) {}

    /// Whether its shadows are all but hard: it is less than 10 degrees across.
    bool is_narrow() const { return sine < 0.087; }

    Basis axes;
    double sine, height;  ///< The sine of its angular radius, and 1 minus the cosine.
    Color irradiance, radiance;
    float pdf;
};

struct PointLight {
    explicit PointLight(const LightSettings& light) : position(light.position), intensity(power_of(light)) {}

    Vec3 position;
    Color intensity;
};

/// A white point light at the camera. Its falloff is scaled by the distance to the camera's target, and not by
/// a fixed length, so that a view is equally bright at any depth of a zoom. Its irradiance is bounded, so it
/// does not burn out nearby surfaces.
struct Headlight {
    /// At a `strength` of 1, a white surface that faces it has a radiance of 1 at the lens, and half that at
    /// `reach`.
    Headlight(const Vec3& place, double reach, double strength)
        : position(place), inverse_reach(1 / reach), irradiance(pi * strength) {}

    Vec3 position;
    double inverse_reach, irradiance;
};

/// A rectangle that shines from one side. Its width is level, or along X if it faces straight up or down.
struct AreaLight {
    /// The light is turned by `rigid` after its width has been laid out.
    AreaLight(const LightSettings& light, const Affine& rigid)
        : centre(rigid * light.position),
          length(std::sqrt(light.size[0]) * std::sqrt(light.size[1])),
          size(static_cast<float>(light.size[0] / length), static_cast<float>(light.size[1] / length)),
          radiance(power_of(light)) {
        const Vec3 facing = (light.look_at - light.position).normalized();
        const Vec3 level = facing.cross(Vec3::UnitZ());
        normal = (rigid.linear() * facing).cast<float>();
        across = (rigid.linear() * (level.norm() > 1e-9 ? level.normalized() : Vec3::UnitX())).cast<float>();
        up = normal.cross(across);
    }

    Vec3 centre;
    /// The root of its area. Other lengths are in units of this, so that floats suffice at any scale.
    double length;
    Eigen::Vector2f size;
    Eigen::Vector3f normal, across, up;
    Color radiance;
};

}  // namespace filigree
