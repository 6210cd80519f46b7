// A tree of bounding spheres over an emissive shape, for sampling directions towards it.
#pragma once

#include <span>
#include <vector>

#include "primitives/base/arrays.hpp"
#include "renderer/shapes/emitter_surface.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

/// A direction is sampled by descending the tree, choosing each child in proportion to its area over its
/// squared distance (Conty Estevez and Kulla, 2018), and then uniformly within the cone that the leaf subtends.
class SphereTree {
public:
    SphereTree(const EmitterSurface& surface, const Box& bounds);

    Vec3 sample(const Vec3& point, Vec2 u) const;
    /// The solid-angle density of `sample`, summed over all the leaves that lie in this direction.
    double pdf(const Vec3& point, const Vec3& direction) const { return pdf_below(0, point, direction); }
    /// The sum of the leaves' projected areas, with no allowance for overlaps.
    double cross_section() const;

private:
    struct Node {
        Sphere sphere;
        double area = 0;
    };
    struct Part;

    void build(std::size_t index, std::span<Part> parts, const LocalSpace& space);
    bool is_leaf(std::size_t index) const {
        return 2 * index + 2 >= nodes_.size() || nodes_[2 * index + 1].sphere.radius < 0;
    }
    double first_child_chance(std::size_t index, const Vec3& point) const;
    double pdf_below(std::size_t index, const Vec3& point, const Vec3& direction) const;

    std::vector<Node> nodes_;  // The children of i are 2i + 1 and 2i + 2. An unused one has a negative radius.
};

}  // namespace filigree
