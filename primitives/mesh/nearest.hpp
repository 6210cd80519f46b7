// The nearest point on a set of triangles.
#pragma once

#include <functional>
#include <memory>

#include "primitives/mesh/manifold.hpp"

namespace filigree {

class NearestPoints {
public:
    struct Found {
        Vec3 point = Vec3::Zero();
        std::uint32_t triangle = 0;
        Vec3 weights = Vec3::Zero();  ///< Of its corners.
    };

    using Filter = std::function<bool(std::uint32_t)>;

    /// It refers to the mesh, whose triangles may be mere segments or points.
    explicit NearestPoints(const Manifold& mesh);
    ~NearestPoints();

    /// A triangle that faces away from `normal` counts as `aversion` farther, so that the two sides of a thin
    /// wall are not confused. If `admits` is given, only the triangles that it admits are looked at.
    Found find(const Vec3& point, const Vec3& normal = Vec3::Zero(), double aversion = 0,
               const Filter& admits = {}) const;

private:
    struct Tree;
    const Manifold& mesh_;
    std::unique_ptr<Tree> tree_;
};

}  // namespace filigree
