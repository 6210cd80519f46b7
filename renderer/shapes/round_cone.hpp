// One segment of yarn: the convex hull of two balls, which is a capsule if their radii are equal.
#pragma once

#include "primitives/base/arrays.hpp"
#include "renderer/accel/ray.hpp"

namespace filigree {

struct RoundCone {
    Vec3 start, axis;  ///< The axis is of unit length.
    double length, radius, growth;
    /// The sine of the angle by which the side leans out from the axis. At ±1, one ball contains the other.
    double sine;

    RoundCone(const Ball& from, const Ball& to)
        : start(from.centre()),
          axis(to.centre() - start),
          length(axis.norm()),
          radius(from.radius),
          growth(to.radius - from.radius) {
        const double inverse = length > 0 ? 1 / length : 0;
        axis *= inverse;
        sine = std::clamp(growth * inverse, -1.0, 1.0);
    }

    double cosine() const { return std::sqrt(1 - sine * sine); }
    /// The cone is swept by a ball, from the first at t = 0 to the second at t = 1.
    Vec3 centre_at(double t) const { return start + t * length * axis; }
    double radius_at(double t) const { return radius + t * growth; }

    /// The `t` of the swept ball whose surface is nearest to a point.
    double nearest(const Vec3& point) const {
        if (length == 0 || std::abs(sine) == 1) return growth > 0 ? 1 : 0;
        double along = (point - start).dot(axis);
        if (sine != 0) along += (point - start - along * axis).norm() * sine / cosine();
        return std::clamp(along / length, 0.0, 1.0);
    }

    double side_area() const { return pi * (2 * radius + growth) * length * (1 - sine * sine); }

    /// Samples the conical side uniformly by area, and returns the point and its normal.
    std::pair<Vec3, Vec3> side_point(const Vec2& u) const {
        // The circumference grows linearly, so the area up to a ring is linear in the square of the ring's
        // radius.
        const double ring = std::sqrt(std::lerp(square(radius), square(radius + growth), u.x()));
        const double t = u.x() * (2 * radius + growth) / (ring + radius);
        const Vec3 normal = Basis(axis).to_world(
            {cosine() * std::cos(2 * pi * u.y()), cosine() * std::sin(2 * pi * u.y()), -sine});
        return {centre_at(t) + ring * normal, normal};
    }

    /// The interval in which a ray is inside the cone. The cone is convex, so this is the smallest interval
    /// that holds those of the two balls and the hits on the side.
    Interval span(const Vec3& origin, const Vec3& direction) const {
        const Interval first = sphere_interval(origin, direction, start, radius);
        const Interval last = sphere_interval(origin, direction, centre_at(1), radius_at(1));
        Interval hull{std::min(first.enter, last.enter), std::max(first.leave, last.leave)};
        // On the side, distance from the axis × cosine = radius + height × sine. The ray's origin is first
        // moved close to the cone, which keeps this quadratic accurate.
        const double skipped = (centre_at(0.5) - origin).dot(direction);
        const Vec3 offset = origin + skipped * direction - start;
        const double height = offset.dot(axis), climb = direction.dot(axis);
        const Vec3 out = cosine() * (offset - height * axis), drift = cosine() * (direction - climb * axis);
        const double reach = radius + sine * height;
        const double a = drift.squaredNorm() - square(sine * climb);
        const double b = out.dot(drift) - reach * sine * climb;
        const double c = out.squaredNorm() - square(reach);
        if (b * b < a * c) return hull;
        const double q = -b - std::copysign(std::sqrt(b * b - a * c), b);
        for (const double t : {q / a, c / q}) {
            const double at = height + t * climb;
            if (at > -radius * sine && at < length - radius_at(1) * sine)
                hull = {std::min(hull.enter, skipped + t), std::max(hull.leave, skipped + t)};
        }
        return hull;
    }
};

}  // namespace filigree
