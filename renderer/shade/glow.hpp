// An object of an emissive material, as a light that is sampled evenly by area.
#pragma once

#include "renderer/scene/paint.hpp"
#include "renderer/shade/light.hpp"
#include "renderer/trace/shape.hpp"

namespace filigree {

class GlowLight {
public:
    /// The shape must have parts, and outlive the light.
    GlowLight(const Shape& shape, Paint paint, float strength, const Box& bounds)
        : shape_(&shape), paint_(std::move(paint)), strength_(strength), centre_(bounds.center()) {
        totals_.reserve(shape.part_count());
        for (std::size_t part = 0; part < shape.part_count(); ++part)
            totals_.push_back(area_ += shape.part_area(part));
        seen_area_ = std::min(area_ / 2, bounds.diagonal().squaredNorm() / 2);
        brightness_ = strength * std::max(paint_.at(0, centre_).mean(), 0.05F);
    }

    double importance(const Vec3& point, const Vec3& /*normal*/) const {
        return area_ > 0 ? brightness_ * seen_area_ / ((centre_ - point).squaredNorm() + seen_area_) : 0;
    }
    Arrival sample(const Vec3& point, Vec2 u) const {
        const std::size_t part = pick(totals_.begin(), totals_.end(), u.x());
        const Surface surface = shape_->part_point(part, u);
        const bool front = (point - surface.position).dot(surface.normal) > 0;
        const Vec3 offset = (front ? surface.before : surface.beyond) - point;
        const double distance = offset.norm();
        if ((!front && !shape_->is_sheet()) || distance == 0) return {};
        const Vec3 direction = offset / distance;
        // The shadow ray stops short by what rounding it to single precision may add.
        return {paint_.at(surface.label, surface.position) * strength_, density(surface, direction, distance),
                direction, distance * (1 - 4e-6)};
    }
    /// Rays find the object as they do any other, so there is nothing more along them.
    static Arrival along(const Ray& /*ray*/, double /*distance*/) { return {}; }
    double density(const Surface& surface, const Vec3& direction, double distance) const {
        return surface.sampled
                   ? square(distance) / (std::max(std::abs(direction.dot(surface.normal)), 1e-12) * area_)
                   : 0;
    }

private:
    const Shape* shape_;
    Paint paint_;
    float strength_;
    Vec3 centre_;
    std::vector<double> totals_;
    double area_ = 0, seen_area_ = 0, brightness_ = 0;
};

}  // namespace filigree
