// A tree with eight children a node over balls or rods, which a whole batch of rays walks without branching.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"
#include "renderer/accel/batch.hpp"
#include "renderer/accel/bvh_builder.hpp"

namespace filigree {

inline constexpr std::uint32_t no_primitive = ~0U;

/// Rays in a LocalSpace, and what they have found. One with no reach is left alone.
template <std::size_t Size>
struct ShortRays {
    Column<Eigen::Vector3f, Size> origin, direction;
    Column<float, Size> t_max;  ///< It is shortened to the hit.
    Column<std::uint32_t, Size> primitive;
    std::size_t count = 0;
};

/// Embree builds it. Embree's own walk takes one ray at a time once rays part ways, and then waits on a
/// mispredicted branch at nearly every node. Here each ray takes one step in turn, and is then listed by
/// arithmetic for a node or a leaf, so the processor works on several at once. It needs has_avx2().
class WideBvh {
public:
    static constexpr int width = 8;
    static constexpr int max_depth = 24;
    static constexpr std::size_t beam_size = 16;
    /// A node adds at most 7 children, and 8 are always written. An odd number of cache lines keeps the rays'
    /// stacks out of one another's sets.
    static constexpr std::size_t stack_size = 176;
    static_assert(stack_size >= 7 * (max_depth - 1) + 9);

    using Floats = std::array<float, width>;

    /// Rays meet balls as they meet Embree's spheres: from inside too.
    WideBvh(const BvhBuilder& builder, const Buffer<Ball>& balls);
    /// Rod i is the hull of the balls `starts[i]` and the next, which have one radius. A ray meets a rod if and
    /// only if it meets that hull, but the distance may be too great by `lateness()`.
    WideBvh(const BvhBuilder& builder, const Buffer<Ball>& vertices, const std::vector<std::uint32_t>& starts);

    /// The primitives, leaf by leaf, so that neighbours come together.
    std::vector<std::uint32_t> order() const;
    const Box& bounds() const { return bounds_; }
    float lateness() const { return lateness_; }

    /// Each returns the rays that meet something.
    Selection find_nearest(ShortRays<batch_size>& rays) const;
    /// It stops at the first hit that it comes upon, and does not say which primitive that is.
    Selection find_any(ShortRays<batch_size>& rays) const;
    bool find_nearest(ShortRays<1>& ray) const;
    bool find_any(ShortRays<1>& ray) const;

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
    void build(const BvhBuilder& builder, std::size_t count,
               const std::function<Eigen::AlignedBox3f(std::size_t)>& box_of);
    /// For a batch, these leave 8 × a leaf + a lane as the primitive.
    template <bool Any>
    void walk(ShortRays<batch_size>& rays, const Selection& lanes) const;
    template <bool Any>
    bool walk(ShortRays<1>& ray) const;
    /// If the beam_size rays from `first` keep as close together as a pixel's do, takes them through the tree
    /// as one.
    bool walk_as_beam(ShortRays<batch_size>& rays, std::size_t first) const;

    Buffer<Node> nodes_;
    Buffer<Balls> balls_;
    Buffer<Rods> rods_;
    Buffer<std::array<std::uint32_t, width>> primitives_;  // By leaf.
    std::int32_t root_ = -1;
    Box bounds_;
    float lateness_ = 0;
    float widest_beam_ = 0;  // A wider one would meet many leaves that its rays do not.
};

}  // namespace filigree
