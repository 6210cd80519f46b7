// An eight-wide BVH over balls, rods (capsules) or boxes, which a whole batch of rays traverses without
// branching.
#pragma once

#include <functional>

#include "renderer/accel/bvh_builder.hpp"
#include "renderer/accel/clipped_rays.hpp"

namespace filigree {

inline constexpr std::uint32_t no_primitive = ~0U;

/// Embree builds this BVH, but does not traverse it. Embree's traversal takes one ray at a time once rays
/// diverge, and then stalls on a mispredicted branch at nearly every node. The kernels below do not.
struct WideBvh {
    static constexpr int arity = 8;
    static constexpr int max_depth = 24;

    using Floats = std::array<float, arity>;

    /// A child is stored as an inner node's index, or as -2 minus a leaf's index.
    struct alignas(64) Node {
        std::array<Floats, 6> planes;  ///< The least and the greatest x, then y, then z.
        std::array<std::int32_t, arity> children;
        /// For each child's slot, four bits for each octant of directions. Taken from every slot in turn, an
        /// octant's bits list the children from far to near.
        std::array<std::uint32_t, arity> orders;
    };
    /// A leaf of up to eight balls. An unused lane has a NaN radius.
    struct alignas(64) Balls {
        Floats x, y, z, radius_squared;
    };
    struct alignas(64) Rods {
        Balls start;
        Floats x, y, z, length;  ///< Each rod's axis, as a unit direction and a length.
    };

    /// As with Embree's spheres, a ray that starts inside a ball hits it from within.
    WideBvh(const BvhBuilder& builder, const Buffer<Ball>& given);
    /// Rod i is the convex hull of `vertices[starts[i]]` and the next ball, which must have the same radius.
    /// A ray that starts inside a rod hits it at the distance 0.
    WideBvh(const BvhBuilder& builder, const Buffer<Ball>& vertices, const std::vector<std::uint32_t>& starts);
    /// Leaf i is box i, and the caller knows what it holds.
    WideBvh(const BvhBuilder& builder, const std::vector<Box>& boxes);

    /// Gives each ball a factor on the opacity that `find_stops` is called with.
    void set_opacities(const Buffer<float>& given);

    Buffer<Node> nodes;
    std::int32_t root = -1;
    Box bounds;
    /// These have an element for each leaf, or none.
    Buffer<Balls> balls;
    Buffer<Rods> rods;
    Buffer<Floats> opacities;
    Buffer<std::array<std::uint32_t, arity>> primitives;
    /// The largest radius of a beam of rays. A wider one would visit many leaves that its rays miss.
    float widest_beam = 0;

private:
    void build(const BvhBuilder& builder, std::size_t count, unsigned leaf_size,
               const std::function<Eigen::AlignedBox3f(std::size_t)>& box_of);
};

/// What a traversal looks for: the nearest hit, or just whether there is any.
enum class Wanted { nearest, any };

/// Traces the rays that are `inside` through a tree of balls or rods, and returns the lanes that have a hit.
FILIGREE_KERNEL(Selection, find_hits, (const WideBvh& tree, ClippedRays& rays, Wanted wanted));

/// As find_hits, for one ray in local space. Returns the primitive and shortens `t_max`, or returns
/// no_primitive.
FILIGREE_KERNEL(std::uint32_t, find_hit,
                (const WideBvh& tree, const Eigen::Vector3f& origin, const Eigen::Vector3f& direction,
                 float& t_max, Wanted wanted));

/// As find_hits, but each ball that a ray enters stops it only with the chance `opacity`.
FILIGREE_KERNEL(Selection, find_stops,
                (const WideBvh& tree, ClippedRays& rays, Wanted wanted, const OpacitySample* samples,
                 float opacity));

/// Searches the content of the boxes that rays meet.
class BoxVisitor {
public:
    /// Returns whether the lane's ray has hit something in the box, and then shortens `t_max` to the hit or to
    /// a little beyond it.
    virtual bool visit(std::size_t lane, std::uint32_t box, float& t_max) = 0;

protected:
    ~BoxVisitor() = default;
};

/// As find_hits, for a tree of boxes.
FILIGREE_KERNEL(Selection, visit_boxes,
                (const WideBvh& tree, ClippedRays& rays, Wanted wanted, BoxVisitor& visitor));

}  // namespace filigree
