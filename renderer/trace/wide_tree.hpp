// A tree with eight children a node over balls or rods, which a whole batch of rays walks without branching.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"
#include "renderer/trace/batch.hpp"
#include "renderer/trace/builder.hpp"

namespace filigree {

/// A ray in a Frame, and what it has found.
struct ShortRay {
    static constexpr std::uint32_t nothing = ~0U;

    Eigen::Vector3f origin, direction;
    float reach;  ///< It is shortened to the hit.
    std::uint32_t primitive = nothing;
};

/// Embree builds it. Embree's own walk takes one ray at a time once rays part ways, and then waits on a
/// mispredicted branch at nearly every node. Here each ray takes one step in turn, and is then listed by
/// arithmetic for a node or a leaf, so the processor works on several at once. It needs has_avx2().
class WideTree {
public:
    static constexpr int width = 8;
    static constexpr int max_depth = 24;
    using Floats = std::array<float, width>;

    /// Rays meet balls as they meet Embree's spheres: from inside too.
    WideTree(const Builder& builder, const Buffer<Ball>& balls);
    /// Rod i is the hull of the balls `starts[i]` and the next, which have one radius. A ray meets a rod if and
    /// only if it meets that hull, but the distance may be too great by `lateness()`.
    WideTree(const Builder& builder, const Buffer<Ball>& vertices, const std::vector<std::uint32_t>& starts);

    const Box& bounds() const { return bounds_; }
    float lateness() const { return lateness_; }

    void find_nearest(ShortRay* rays, std::size_t count) const;
    /// It stops at the first hit that it comes upon.
    void find_any(ShortRay* rays, std::size_t count) const;

    /// A child is a node's number, or -2 minus a leaf's.
    struct alignas(64) Node {
        std::array<Floats, 6> planes;  ///< The least and the greatest x, then y, then z.
        std::array<std::int32_t, width> children;
        /// For each octant of directions, the children from far to near, in four bits each.
        std::array<std::uint32_t, 8> orders;
    };
    /// An empty lane has a NaN.
    struct alignas(64) Balls {
        Floats x, y, z, radius_squared;
    };
    struct alignas(64) Rods {
        Balls start;
        Floats x, y, z, length;  ///< The direction is of unit length.
    };

private:
    void build(const Builder& builder, std::size_t count,
               const std::function<Eigen::AlignedBox3f(std::size_t)>& box_of);
    template <bool Any>
    void walk(ShortRay* rays, std::size_t count) const;

    Buffer<Node> nodes_;
    Buffer<Balls> balls_;
    Buffer<Rods> rods_;
    Buffer<std::array<std::uint32_t, width>> primitives_;  // By leaf.
    std::int32_t root_ = -1;
    Box bounds_;
    float lateness_ = 0;
};

}  // namespace filigree
