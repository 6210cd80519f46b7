// A latitude-longitude picture of the surroundings, as a light that is sampled by its brightness.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "renderer/lights/light.hpp"

namespace filigree {

/// The picture and its sampling tables, which do not change as it turns. As in Blender, the middle of the
/// picture lies towards +X, and the middle of its left half towards +Y.
class EnvironmentMap {
public:
    /// `pixels` run by rows from the top. Those that are negative or not finite count as black.
    EnvironmentMap(int width, int height, std::vector<Color> pixels);

    LightSample along(const Vec3& direction) const;
    LightSample sample(Vec2 u) const;
    /// The irradiance over π on a surface that nothing shadows, from nine spherical harmonics.
    Color ambient(const Vec3& normal) const;
    const Color& mean() const { return harmonics_[0]; }
    static constexpr double bytes_per_pixel = sizeof(Color) + 2 * sizeof(float);
    double bytes() const { return static_cast<double>(pixels_.size()) * bytes_per_pixel; }

private:
    Color lookup(double x, double y) const;
    /// The density by solid angle, which is constant over a texel.
    double pdf(int column, int row) const {
        return weights_[static_cast<std::size_t>(row) * width_ + column] * pdf_scale_;
    }
    void find_harmonics();
    void find_weights();

    int width_, height_;
    std::vector<Color> pixels_;
    std::vector<double> row_edges_;  ///< The z at the top of each row, and at the bottom of the last.
    std::vector<float> weights_, column_totals_;
    std::vector<double> row_totals_;
    double pdf_scale_ = 0;
    std::array<Color, 9> harmonics_;
};

class EnvironmentLight {
public:
    /// `turn` is in radians, anticlockwise seen from above.
    EnvironmentLight(std::shared_ptr<const EnvironmentMap> map, const Color& scale, double turn)
        : map_(std::move(map)), scale_(scale), cosine_(std::cos(turn)), sine_(std::sin(turn)) {}

    double importance() const { return pi * (map_->mean() * scale_).mean(); }
    LightSample sample(const Vec3& /*point*/, const Vec2& u) const {
        const LightSample light_sample = map_->sample(u);
        return {light_sample.radiance * scale_, light_sample.pdf, turned(light_sample.direction, sine_)};
    }
    LightSample along(const Ray& ray, double distance) const {
        if (distance < infinity) return {};
        const LightSample light_sample = map_->along(turned(ray.direction, -sine_));
        return {light_sample.radiance * scale_, light_sample.pdf};
    }
    Color ambient(const Vec3& normal) const { return map_->ambient(turned(normal, -sine_)) * scale_; }

private:
    Vec3 turned(const Vec3& v, double sine) const {
        return {cosine_ * v.x() - sine * v.y(), sine * v.x() + cosine_ * v.y(), v.z()};
    }

    std::shared_ptr<const EnvironmentMap> map_;
    Color scale_;
    double cosine_, sine_;
};

}  // namespace filigree
