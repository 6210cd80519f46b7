// An eight-wide BVH over balls or rods (capsules), which a whole batch of rays traverses without branching.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"
#include "renderer/accel/batch.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/accel/opacity_sample.hpp"

namespace filigree {

inline constexpr std::uint32_t no_primitive = ~0U;

/// Single-precision rays in a LocalSpace, and their hits. A ray whose `t_max` is 0 is skipped.
template <std::size_t Size>
struct LocalRays {
    Column<Eigen::Vector3f, Size> origin, direction;
    Column<float, Size> t_max;  ///< Traversal shortens it to the hit distance.
    Column<std::uint32_t, Size> primitive;
    std::size_t count = 0;
};

/// Embree builds this BVH, but does not traverse it. Embree's traversal takes one ray at a time once rays
/// diverge, and then stalls on a mispredicted branch at nearly every node. Here each ray takes one step in
/// turn, and is then queued for a node or a leaf without branching, so the processor overlaps the work of
/// several rays. It needs has_avx2().
class WideBvh {
public:
    static constexpr int width = 8;
    static constexpr int max_depth = 24;
    static constexpr std::size_t beam_size = 16;
    /// The entries in each ray's traversal stack. A node grows the stack by at most 7, and 8 are always
    /// written. The size is an odd number of cache lines, so that different rays' stacks map to different cache
    /// sets.
    static constexpr std::size_t stack_size = 176;
    static_assert(stack_size >= 7 * (max_depth - 1) + 9);

    using Floats = std::array<float, width>;

    /// As with Embree's spheres, a ray that starts inside a ball hits it from within.
    WideBvh(const BvhBuilder& builder, const Buffer<Ball>& balls);
    /// Rod i is the convex hull of `vertices[starts[i]]` and the next ball, which must have the same radius.
    /// Hit or miss is exact, but the hit distance may be too great by up to `lateness()`.
    WideBvh(const BvhBuilder& builder, const Buffer<Ball>& vertices, const std::vector<std::uint32_t>& starts);

    /// The primitives' indices in leaf order, in which neighbours in space come together.
    std::vector<std::uint32_t> order() const;
    const Box& bounds() const { return bounds_; }
    float max_overestimate() const { return max_overestimate_; }

    /// Finds each ray's closest hit, and returns the lanes that have one.
    Selection find_nearest(LocalRays<batch_size>& rays) const;
    /// Returns the lanes that are occluded. Each ray stops at its first hit, and `primitive` does not identify
    /// it.
    Selection find_any(LocalRays<batch_size>& rays) const;
    bool find_nearest(LocalRays<1>& ray) const;
    bool find_any(LocalRays<1>& ray) const;

    /// Gives each ball a factor on the opacity that `find_stops` is called with.
    void set_opacities(const Buffer<float>& opacities);
    /// Lets each ball that a ray enters stop it, with the chance `opacity`. Finds each ray's nearest stop, or
    /// with `any` just whether it has one, and returns the lanes that are stopped.
    Selection find_stops(LocalRays<batch_size>& rays, const OpacitySample* samples, float opacity,
                         bool any) const;

    /// A child is stored as an inner node's index, or as -2 minus a leaf's index.
    struct alignas(64) Node {
        std::array<Floats, 6> planes;  ///< The least and the greatest x, then y, then z.
        std::array<std::int32_t, width> children;
        /// For each octant of directions, the children from far to near, in four bits each.
        std::array<std::uint32_t, 8> orders;
    };
    /// A leaf of up to eight balls. An unused lane has a NaN radius.
    struct alignas(64) Balls {
        Floats x, y, z, radius_squared;
    };
    struct alignas(64) Rods {
        Balls start;
        Floats x, y, z, length;  ///< Each rod's axis, as a unit direction and a length.
    };

private:
    void build(const BvhBuilder& builder, std::size_t count,
               const std::function<Eigen::AlignedBox3f(std::size_t)>& box_of);
    /// Traverses the BVH. The batch version leaves 8 × leaf + lane in `primitive`, for the caller to look up.
    template <bool Any>
    void traverse(LocalRays<batch_size>& rays, const Selection& lanes) const;
    template <bool Any>
    bool traverse(LocalRays<1>& ray) const;
    /// Traverses the BVH with the `beam_size` rays from `first` as one beam, if they are as coherent as a
    /// pixel's camera rays. Returns whether it did.
    bool traverse_as_beam(LocalRays<batch_size>& rays, std::size_t first) const;

    Buffer<Node> nodes_;
    Buffer<Balls> balls_;
    Buffer<Rods> rods_;
    Buffer<Floats> opacities_;                             // By leaf, or empty.
    Buffer<std::array<std::uint32_t, width>> primitives_;  // By leaf.
    std::int32_t root_ = -1;
    Box bounds_;
    float max_overestimate_ = 0;
    // The largest radius of a beam. A wider one would visit many leaves that its rays miss.
    float widest_beam_ = 0;
};

}  // namespace filigree
