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

inline Box padded(const Box& box, double margin) {
    return {box.min() - Vec3::Constant(margin), box.max() + Vec3::Constant(margin)};
}

/// The smallest box around the image of a box.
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

    explicit Basis(const Vec3& n) : z(n) {
        const double sign = std::copysign(1.0, n.z());
        const double a = -1 / (sign + n.z());
        const double b = n.x() * n.y() * a;
        x = Vec3(1 + sign * n.x() * n.x() * a, sign * b, -sign * n.x());
        y = Vec3(b, sign + n.y() * n.y() * a, -n.y());
    }
    Vec3 to_world(const Vec3& v) const { return x * v.x() + y * v.y() + z * v.z(); }
    Vec3 to_local(const Vec3& v) const { return {x.dot(v), y.dot(v), z.dot(v)}; }
};

}  // namespace filigree
