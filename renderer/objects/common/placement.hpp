// An object's `scale`, `rotate` and `translate`.
#pragma once

#include "renderer/keys/key.hpp"
#include "renderer/shapes/similarity.hpp"

namespace filigree {

struct Placement {
    Vec3 scale = Vec3::Ones();
    Vec3 rotate = Vec3::Zero();
    Vec3 translate = Vec3::Zero();

    Affine transform() const;
    /// The unit vector, in the object's own coordinates, along which the scene's coordinate on `scene_axis`
    /// changes fastest. Its sign is chosen so that its largest component is positive.
    Vec3 own_axis(const Vec3& scene_axis) const;
    /// What `radius` is multiplied by: the geometric mean of `scale`.
    double radius_scale() const;

    /// `transform()` is `stretch()` followed by `similarity()`. The stretch is a scale along each axis that
    /// preserves volume. It is baked into the geometry before the radius is applied, so that beads and yarn
    /// stay round.
    Vec3 stretch() const { return scale / radius_scale(); }
    Similarity similarity() const { return {rotation(), radius_scale(), translate}; }

    std::vector<Key> placement_keys();

private:
    Mat3 rotation() const;
};

}  // namespace filigree
