// The conventions that every light follows, and the analytic lights.
//
// A light offers
//   double importance(point, normal)   about how much irradiance it gives there; 0 only if it gives none
//   LightSample sample(point, u)           light from a random direction
//   LightSample along(ray, distance)       light that a ray meets within a distance
// A zero normal stands for a surface that takes light from both sides.
#pragma once

#include "renderer/accel/ray.hpp"
#include "renderer/lights/light_settings.hpp"
#include "renderer/sampling/warp.hpp"

namespace filigree {

struct LightSample {
    Color radiance = Color::Zero();  ///< Or irradiance, from a light with no extent.
    /// The solid-angle density with which `sample` gives it. Infinite for a light with no extent.
    double pdf = 0;
    Vec3 direction = Vec3::UnitZ();  ///< Towards the light. `along` leaves this and `distance` unset.
    double distance = infinity;

    LightSample() = default;
    /// The vectors are assigned in the body because Eigen assigns by components, whereas it copy-constructs as
    /// a block, which stops a loop from being vectorised.
    LightSample(const Color& light, double chance, const Vec3& towards = {0, 0, 1}, double reach = infinity)
        : pdf(chance), distance(reach) {
        radiance = light;
        direction = towards;
    }
};

/// A smooth approximation to the mean clamped cosine between the normal and a light in `direction`, where
/// `spread` is the sine of the light's angular radius. It is 1 for a zero normal.
inline double facing_share(const Vec3& normal, const Vec3& direction, double spread) {
    const double cosine = normal.dot(direction);
    const double partly = square(std::max(cosine + spread, 0.0)) / (4 * spread + 1e-30);
    const double share = cosine >= spread ? cosine : partly;
    return normal.squaredNorm() == 0 ? 1 : share;
}

inline Color power_of(const LightSettings& light) {
    return light.color * static_cast<float>(light.strength);
}

class Sun {
public:
    explicit Sun(const LightSettings& light)
        : axes_(light.direction.normalized()),
          sine_(light.angle < 1e-4 ? 0 : std::sin(radians(light.angle) / 2)),
          height_(sine_ == 0 ? 0 : 2 * square(std::sin(radians(light.angle) / 4))),
          irradiance_(power_of(light)),
          disc_{irradiance_ * static_cast<float>(sine_ > 0 ? 1 / (pi * square(sine_)) : 1),
                sine_ > 0 ? 1 / (2 * pi * height_) : infinity} {}

    double importance(const Vec3& /*point*/, const Vec3& normal) const {
        return irradiance_.mean() * facing_share(normal, axes_.z, sine_);
    }
    /// Whether its shadows are all but hard: it is less than 10 degrees across.
    bool is_narrow() const { return sine_ < 0.087; }
    LightSample from_centre(const Vec3& /*point*/) const { return {irradiance_, infinity, axes_.z}; }
    LightSample sample(const Vec3& /*point*/, const Vec2& u) const {
        return {disc_.radiance, disc_.pdf, axes_.to_world(square_to_cap(u, height_))};
    }
    LightSample along(const Ray& ray, double distance) const {
        return distance == infinity && (ray.direction - axes_.z).squaredNorm() < 2 * height_ ? disc_
                                                                                             : LightSample();
    }

private:
    Basis axes_;
    double sine_, height_;
    Color irradiance_;
    LightSample disc_;
};

class PointLight {
public:
    explicit PointLight(const LightSettings& light) : position_(light.position), intensity_(power_of(light)) {}

    double importance(const Vec3& point, const Vec3& normal) const {
        const LightSample light_sample = from_centre(point);
        return light_sample.radiance.mean() * facing_share(normal, light_sample.direction, 0);
    }
    LightSample from_centre(const Vec3& point) const {
        const double distance = (position_ - point).norm();
        const double inverse = distance > 0 ? 1 / distance : 0;
        return {(intensity_.cast<double>() * square(inverse)).cast<float>(), distance > 0 ? infinity : 0,
                (position_ - point) * inverse, distance};
    }
    LightSample sample(const Vec3& point, const Vec2& /*u*/) const { return from_centre(point); }
    static LightSample along(const Ray& /*ray*/, double /*distance*/) { return {}; }

private:
    Vec3 position_;
    Color intensity_;
};

/// A white point light at the camera. Its falloff is scaled by the distance to the camera's target, and not by
/// a fixed length, so that a view is equally bright at any depth of a zoom. Its irradiance is bounded, so it
/// does not burn out nearby surfaces.
class Headlight {
public:
    /// At a `strength` of 1, a white surface that faces it has a radiance of 1 at the lens, and half that at
    /// `reach`.
    Headlight(const Vec3& position, double reach, double strength)
        : position_(position), inverse_reach_(1 / reach), irradiance_(pi * strength) {}

    /// The importance is exaggerated, since this light reaches every visible point, where others may be
    /// occluded.
    double importance(const Vec3& point, const Vec3& normal) const {
        constexpr double favour = 8;
        const LightSample light_sample = from_centre(point);
        return favour * light_sample.radiance.mean() * facing_share(normal, light_sample.direction, 0);
    }
    LightSample from_centre(const Vec3& point) const {
        const double distance = (position_ - point).norm();
        const auto level = static_cast<float>(irradiance_ / (1 + square(distance * inverse_reach_)));
        return {Color(level, level, level), distance > 0 ? infinity : 0,
                (position_ - point) * (distance > 0 ? 1 / distance : 0), distance};
    }
    LightSample sample(const Vec3& point, const Vec2& /*u*/) const { return from_centre(point); }
    static LightSample along(const Ray& /*ray*/, double /*distance*/) { return {}; }

private:
    Vec3 position_;
    double inverse_reach_, irradiance_;
};

/// A rectangle that shines from one side. Its width is level, or along X if it faces straight up or down.
class AreaLight {
public:
    /// The light is turned by `rigid` after its width has been laid out.
    AreaLight(const LightSettings& light, const Affine& rigid)
        : centre_(rigid * light.position),
          size_(light.size[0], light.size[1]),
          area_(size_.prod()),
          radiance_(power_of(light)) {
        const Vec3 normal = (light.look_at - light.position).normalized();
        const Vec3 level = normal.cross(Vec3::UnitZ());
        normal_ = rigid.linear() * normal;
        across_ = rigid.linear() * (level.norm() > 1e-9 ? level.normalized() : Vec3::UnitX());
        up_ = normal_.cross(across_);
    }

    double importance(const Vec3& point, const Vec3& normal) const {
        const Vec3 offset = centre_ - point;
        const double height = std::max(-offset.dot(normal_), 0.0);
        const double inverse = 1 / std::max(offset.norm(), 1e-100);
        const double spread = std::min(size_.norm() / 2 * inverse, 2.0);
        return radiance_.mean() * height * inverse * area_ / (offset.squaredNorm() + area_ / pi) *
               facing_share(normal, offset * inverse, spread);
    }
    LightSample from_centre(const Vec3& point) const {
        const LightSample light_sample = sample(point, {0.5, 0.5});
        return {radiance_ * static_cast<float>(1 / (light_sample.pdf + 1 / pi)),
                light_sample.pdf > 0 ? infinity : 0, light_sample.direction, light_sample.distance};
    }
    LightSample sample(const Vec3& point, const Vec2& u) const {
        const Vec3 offset =
            centre_ - point + (u.x() - 0.5) * size_.x() * across_ + (u.y() - 0.5) * size_.y() * up_;
        const double distance = offset.norm();
        const Vec3 direction = offset * (1 / distance);
        const double cosine = -direction.dot(normal_);
        return {radiance_, cosine > 0 ? square(distance) / (cosine * area_) : 0, direction, distance};
    }
    LightSample along(const Ray& ray, double reach) const {
        const double cosine = -ray.direction.dot(normal_);

        const double distance = (ray.origin - centre_).dot(normal_) / cosine;
        const Vec3 offset = ray.origin - centre_ + distance * ray.direction;
        // One branch, which nearly all rays take, is quicker than several unpredictable ones.
        const double room =
            std::min(size_.x() - 2 * std::abs(offset.dot(across_)), size_.y() - 2 * std::abs(offset.dot(up_)));
        if (!(std::min(std::min(cosine, room), std::min(distance, reach - distance)) > 0)) return {};
        return {radiance_, square(distance) / (cosine * area_)};
    }

private:
    Vec3 centre_, normal_, across_, up_;
    Vec2 size_;
    double area_;
    Color radiance_;
};

}  // namespace filigree
