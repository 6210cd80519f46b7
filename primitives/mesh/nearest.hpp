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
        Vec3 weights = Vec3::Zero();  ///< The point's barycentric coordinates in the triangle.
    };

    using Filter = std::function<bool(std::uint32_t)>;

    /// Builds a BVH over `mesh`, which must outlive this object. Its triangles may be degenerate: segments or
    /// points.
    explicit NearestPoints(const Manifold& mesh);
    ~NearestPoints();

    /// Returns the nearest point to `point`. A triangle that faces away from `normal` has `backface_penalty`²
    /// added to its squared distance, so that the two sides of a thin wall are not confused. If `admits` is
    /// given, only the triangles for which it returns true are searched.
    Found find(const Vec3& point, const Vec3& normal = Vec3::Zero(), double backface_penalty = 0,
               const Filter& admits = {}) const;

private:
    struct Tree;
    const Manifold& mesh_;
    std::unique_ptr<Tree> tree_;
};

}  // namespace filigree
