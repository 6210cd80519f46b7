// The transform that places an instance of some geometry in the world.
#pragma once

#include "primitives/base/algebra.hpp"

namespace filigree {

/// The rounding error of placing a point, as a share of its coordinates: a few units in the last place.
inline constexpr double placing_error = 4e-15;

/// From an object's own coordinates to the world: scaled evenly, turned, and moved. Balls stay round under it.
struct Similarity {
    Mat3 rotation = Mat3::Identity();
    double scale = 1;
    Vec3 translation = Vec3::Zero();

    Vec3 to_world(const Vec3& point) const { return scale * direction_to_world(point) + translation; }
    Vec3 direction_to_world(const Vec3& direction) const {
        return rotation.col(0) * direction.x() + rotation.col(1) * direction.y() +
               rotation.col(2) * direction.z();
    }
    Vec3 to_local(const Vec3& point) const { return direction_to_local(point - translation) * (1 / scale); }
    Vec3 direction_to_local(const Vec3& direction) const {
        return {rotation.col(0).dot(direction), rotation.col(1).dot(direction), rotation.col(2).dot(direction)};
    }
    /// The smallest box around the box's image.
    Box to_world(const Box& box) const {
        if (rotation.isIdentity(0)) return {to_world(box.min()), to_world(box.max())};
        const Vec3 half = scale / 2 * (rotation.cwiseAbs() * box.sizes());
        const Vec3 centre = to_world(Vec3(box.center()));
        return {centre - half, centre + half};
    }
    bool is_identity() const { return scale == 1 && rotation.isIdentity(0) && translation.isZero(0); }
};

}  // namespace filigree
