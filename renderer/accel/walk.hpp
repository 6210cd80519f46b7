// Walks a WideBvh with incoherent rays, each with its own stack.
//
// What the leaves hold is up to a class with these members:
//   void prefetch(leaf)
//   bool may_hit(const Walk&, leaf)    a quick test, without branches
//   bool hit<Goal>(Walk&, leaf)        the exact test, which shortens t_max and sets `primitive`
#pragma once

#include "renderer/accel/leaf_tests.hpp"
#include "renderer/accel/schedule.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

/// Which of a node's planes a ray meets first, and in which order it meets the children.
struct Octant {
    std::array<std::array<std::uint8_t, 3>, 2> sides;  ///< The byte offsets of the near planes, and of the far.
    std::uint8_t order_shift;                          ///< Where its bits lie in Node::orders.

    /// `backwards` has a bit for each axis along which the ray goes from the greater planes to the lesser.
    FILIGREE_INLINE static const Octant& of(unsigned backwards) {
        static constexpr auto all = [] {
            constexpr unsigned side_bytes = sizeof(WideBvh::Floats);
            std::array<Octant, 8> table{};
            for (unsigned octant = 0; octant < 8; ++octant) {
                for (unsigned axis = 0; axis < 3; ++axis) {
                    table[octant].sides[0][axis] = side_bytes * (2 * axis + (octant >> axis & 1U));
                    table[octant].sides[1][axis] = table[octant].sides[0][axis] ^ side_bytes;
                }
                table[octant].order_shift = 4 * octant;
            }
            return table;
        }();
        return all[backwards];
    }

    FILIGREE_INLINE Float8 planes(const WideBvh::Node& node, unsigned axis, bool far) const {
        const char* first = reinterpret_cast<const char*>(&node) + sides[far ? 1 : 0][axis];
        return load<WideBvh::arity>(reinterpret_cast<const float*>(first));
    }

    /// The slots of a node's children, from far to near.
    FILIGREE_INLINE Int8 order(const WideBvh::Node& node) const {
        return bits_as<std::int32_t>(load<WideBvh::arity>(node.orders.data()) >> order_shift) & 7;
    }
};

/// Where a ray enters and leaves the boxes of a node's children, as the floats' bits. Floats that are not
/// negative sort as their bits do, and integers are quicker to compare.
struct Spans {
    Int8 enter, leave;

    FILIGREE_INLINE Spans(float from, float to, Vector3<Float8> near, Vector3<Float8> far)
        : enter(max(max(bits(from), bits(near.x)), max(bits(near.y), bits(near.z)))),
          leave(min(min(bits(to), bits(far.x)), min(bits(far.y), bits(far.z)))) {}

    /// A bit for each box that the ray meets.
    FILIGREE_INLINE unsigned met() const { return bits_of(enter > leave) ^ 0xFFU; }
    /// As `enter`, but negative for each box that the ray misses.
    FILIGREE_INLINE Int8 entries() const { return enter | select(enter > leave, Int8(-1), 0); }

private:
    FILIGREE_INLINE static Int8 bits(Float8 distances) { return bits_as<std::int32_t>(distances); }
};

/// A ray, as the test of a node's boxes needs it.
struct SlabRay {
    std::array<float, 4> slope;  ///< The negated reciprocal of the direction.
    Octant octant;

    FILIGREE_INLINE void aim(const std::array<float, 3>& direction) {
        const auto step = joined(joined(Pack<float, 1>(direction[0]), Pack<float, 1>(direction[1])),
                                 Pack<float, 2>(direction[2]));
        const auto reciprocal = -1 / (step + copysign(Pack<float, 4>(1e-18F), step));
        store(slope.data(), reciprocal);
        octant = Octant::of(bits_of(reciprocal > 0) & 7U);
    }

    /// The distances from `origin` to the near or the far planes of a node's boxes.
    FILIGREE_INLINE Vector3<Float8> distances(const WideBvh::Node& node, bool far,
                                              const std::array<float, 3>& origin) const {
        return {(origin[0] - octant.planes(node, 0, far)) * slope[0],
                (origin[1] - octant.planes(node, 1, far)) * slope[1],
                (origin[2] - octant.planes(node, 2, far)) * slope[2]};
    }
};

/// The entries in a ray's stack. A node grows it by at most 7, and 8 are always written.
inline constexpr std::size_t stack_size = 7 * (WideBvh::max_depth - 1) + 13;

using Entries = std::array<std::int32_t, WideBvh::arity>;

/// One ray on its way through the tree.
struct alignas(64) Walk {
    SlabRay slabs;
    float t_max;
    std::array<float, 3> origin;
    std::uint32_t top;  ///< How many places its stack holds.
    std::array<float, 3> direction;
    std::uint32_t lane, primitive;
    /// The nodes and leaves that are still to visit, and the bits of the distance at which the ray enters each.
    std::array<std::int32_t, stack_size> places, entries;

    FILIGREE_INLINE void begin(const Eigen::Vector3f& start, const Eigen::Vector3f& step, float length) {
        origin = {start.x(), start.y(), start.z()};
        direction = {step.x(), step.y(), step.z()};
        slabs.aim(direction);
        t_max = length;
        places[0] = walk_over;
        entries[0] = 0;
        top = 1;
        primitive = 0;
    }

    /// Returns a bit for each child that the ray meets. For the nearest hit, the bits and `found` are in order
    /// from far to near.
    template <Wanted Goal>
    FILIGREE_INLINE unsigned test(const WideBvh::Node& node, Entries& found) const {
        const Spans spans(0, t_max, slabs.distances(node, false, origin), slabs.distances(node, true, origin));
        if constexpr (Goal == Wanted::any) return spans.met();
        const Int8 sorted = permuted(spans.entries(), slabs.octant.order(node));
        store(found.data(), sorted);
        return bits_of(sorted < 0) ^ 0xFFU;
    }

    /// Pushes the children that `test` has found.
    template <Wanted Goal>
    FILIGREE_INLINE void push(const WideBvh::Node& node, unsigned met, const Entries& found) {
        Int8 children = load<WideBvh::arity>(node.children.data());
        if constexpr (Goal == Wanted::nearest) children = permuted(children, slabs.octant.order(node));
        const std::uint32_t size = top;
        store_chosen(&places[size], children, met);
        if constexpr (Goal == Wanted::nearest)
            store_chosen(&entries[size], load<WideBvh::arity>(found.data()), met);
        top = size + __builtin_popcount(met);
    }

    /// Drops from the stack what a new hit makes needless.
    template <Wanted Goal>
    FILIGREE_INLINE void after_hit() {
        const std::uint32_t size = top;
        std::uint32_t kept = Goal == Wanted::any ? 1 : 0;
        for (std::uint32_t k = 0; Goal == Wanted::nearest && k < size; k += WideBvh::arity) {
            const Int8 distances = load<WideBvh::arity>(&entries[k]);
            const unsigned near = ~bits_of(distances > std::bit_cast<std::int32_t>(t_max)) &
                                  ((1U << std::min<std::uint32_t>(size - k, WideBvh::arity)) - 1);
            store_chosen(&places[kept], load<WideBvh::arity>(&places[k]), near);
            store_chosen(&entries[kept], distances, near);
            kept += __builtin_popcount(near);
        }
        top = kept;
    }

    FILIGREE_INLINE std::int32_t pop() { return places[--top]; }

    /// Takes the least of the distances to a leaf's primitives, if it is below t_max.
    FILIGREE_INLINE bool take_nearest(Float8 distances, std::int32_t leaf) {
        const float least = least_of(distances);
        if (!(least < t_max)) return false;
        t_max = least;
        primitive = WideBvh::arity * leaf + std::countr_zero(bits_of(equal(distances, least)));
        return true;
    }

    FILIGREE_INLINE void report(ClippedRays& rays, Selection& met) const {
        rays.t_max.set(lane, t_max);
        rays.primitive.set(lane, primitive);
        met.add(lane);
    }
};

// An odd number of cache lines makes different rays' stacks map to different cache sets.
static_assert(sizeof(Walk) / 64 % 2 == 1);

/// Takes one ray from `place` to the end of its walk, and returns whether it finds a hit on the way. With no
/// other ray's work to overlap, ordinary branches are quicker.
template <Wanted Goal, class Leaves>
bool walk_alone(const WideBvh::Node* nodes, const Leaves& leaves, Walk& walk, std::int32_t place) {
    bool has_hit = false;
    for (; place != walk_over; place = walk.pop()) {
        if (place >= 0) {
            Entries found;
            walk.push<Goal>(nodes[place], walk.test<Goal>(nodes[place], found), found);
        } else if (leaves.may_hit(walk, -2 - place) && leaves.template hit<Goal>(walk, -2 - place)) {
            walk.after_hit<Goal>();
            has_hit = true;
        }
    }
    return has_hit;
}

/// Traces the chosen lanes. Returns those that have a hit, for which it sets `t_max` and `primitive`.
template <Wanted Goal, class Leaves>
Selection walk_together(const WideBvh& tree, const Leaves& leaves, ClippedRays& rays, const Selection& lanes) {
    const WideBvh::Node* nodes = tree.nodes.data();
    std::array<Walk, most_walks> walks;
    Schedule<Walk> schedule(walks.data());
    auto& [next, to_nodes, to_leaves] = schedule.visits;
    alignas(64) std::array<Entries, most_walks> found;
    std::array<unsigned, most_walks> children_met;
    Selection met;
    for (Selection::Iterator waiting = lanes.begin();;) {
        for (; schedule.has_room() && waiting != Selection::end(); ++waiting) {
            const std::int32_t number = schedule.take_idle();
            const std::size_t lane = *waiting;
            schedule[number].begin(rays.origin[lane], rays.direction[lane], rays.t_max[lane]);
            schedule[number].lane = static_cast<std::uint32_t>(lane);
            next.add(number, tree.root);
        }
        if (next.count <= few_walks) break;
        schedule.sort();
        // Each step is split among several loops, since short chains of dependent instructions overlap better.
        const std::size_t node_count = to_nodes.count, leaf_count = to_leaves.count;
        for (std::size_t k = 0; k < leaf_count; ++k) leaves.prefetch(-2 - to_leaves.places[k]);
        for (std::size_t k = 0; k < node_count; ++k)
            children_met[k] =
                schedule[to_nodes.walks[k]].template test<Goal>(nodes[to_nodes.places[k]], found[k]);
        for (std::size_t k = 0; k < node_count; ++k) {
            Walk& walk = schedule[next.walks[k] = to_nodes.walks[k]];
            walk.push<Goal>(nodes[to_nodes.places[k]], children_met[k], found[k]);
            next.places[k] = walk.pop();
        }
        std::uint64_t touched = 0;
        for (std::size_t k = 0; k < leaf_count; ++k) {
            Walk& walk = schedule[next.walks[node_count + k] = to_leaves.walks[k]];
            next.places[node_count + k] = walk.pop();
            touched |= static_cast<std::uint64_t>(leaves.may_hit(walk, -2 - to_leaves.places[k])) << k;
        }
        for (; touched != 0; touched &= touched - 1) {
            const std::size_t k = std::countr_zero(touched);
            Walk& walk = schedule[to_leaves.walks[k]];
            if (!leaves.template hit<Goal>(walk, -2 - to_leaves.places[k])) continue;
            walk.report(rays, met);
            // The place that was popped above goes back, since the hit may have made it needless.
            ++walk.top;
            walk.after_hit<Goal>();
            next.places[node_count + k] = walk.pop();
        }
        next.count = node_count + leaf_count;
    }
    for (std::size_t k = 0; k < next.count; ++k) {
        Walk& walk = schedule[next.walks[k]];
        if (walk_alone<Goal>(nodes, leaves, walk, next.places[k])) walk.report(rays, met);
    }
    return met;
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
