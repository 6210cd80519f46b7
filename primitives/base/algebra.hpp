// The vector, matrix and box types that all of Filigree shares.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

#include <cmath>
#include <limits>
#include <numbers>

namespace filigree {

using Vec2 = Eigen::Vector2d;
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Box = Eigen::AlignedBox3d;
using Affine = Eigen::AffineCompact3d;

inline constexpr double pi = std::numbers::pi;
inline constexpr double infinity = std::numeric_limits<double>::infinity();

constexpr double radians(double degrees) {
    return degrees * (pi / 180);
}

template <class T>
constexpr T square(T x) {
    return x * x;
}

/// The cubic Hermite step: it rises from 0 at t = 0 to 1 at t = 1, with zero slope at both ends, and is
/// constant beyond them.
template <class T>
constexpr T smoothstep(T t) {
    t = std::clamp(t, T{0}, T{1});
    return t * t * (3 - 2 * t);
}

/// `normalized()` without its test for zero.
inline Vec3 unit(const Vec3& v) {
    return v * (1 / v.norm());
}

inline Box padded(const Box& box, double margin) {
    return {box.min() - Vec3::Constant(margin), box.max() + Vec3::Constant(margin)};
}

/// Returns the smallest axis-aligned box around the image of `box` under `map`.
inline Box mapped(const Affine& map, const Box& box) {
    const Vec3 centre = map * box.center();
    const Vec3 half = map.linear().cwiseAbs() * box.sizes() / 2;
    return {centre - half, centre + half};
}

/// The parameter in [0, 1] of the point of segment ab that is nearest to p.
inline double nearest_on_segment(const Vec3& p, const Vec3& a, const Vec3& b) {
    const double length2 = (b - a).squaredNorm();
    return length2 > 0 ? std::clamp((p - a).dot(b - a) / length2, 0.0, 1.0) : 0.0;
}

inline double distance_to_segment(const Vec3& p, const Vec3& a, const Vec3& b) {
    return (a + nearest_on_segment(p, a, b) * (b - a) - p).norm();
}

/// A right-handed orthonormal basis around a unit vector, without a singular direction (Duff et al., 2017).
struct Basis {
    Vec3 x, y, z;

    Basis(Vec3 first, Vec3 second, Vec3 third)
        : x(std::move(first)), y(std::move(second)), z(std::move(third)) {}
    explicit Basis(const Vec3& n) : z(n) {
        // The basis is discontinuous where the sign changes. The change is kept near -Z, so that nearby normals
        // get nearly the same basis, and so map stratified samples to nearly the same directions.
        const double sign = n.z() > -0.9 ? 1 : -1;
        const double a = -1 / (sign + n.z());
        const double b = n.x() * n.y() * a;
        x = Vec3(1 + sign * n.x() * n.x() * a, sign * b, -sign * n.x());
        y = Vec3(b, sign + n.y() * n.y() * a, -n.y());
    }
    Vec3 to_world(const Vec3& v) const { return x * v.x() + y * v.y() + z * v.z(); }
    Vec3 to_local(const Vec3& v) const { return {x.dot(v), y.dot(v), z.dot(v)}; }
};

}  // namespace filigree
