// The kernels that trace rays through a WideBvh, and the kinds of leaf that they meet.
#include "renderer/accel/beam.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

/// Leaves of balls or of rods.
template <class Leaf>
struct OpaqueLeaves {
    const Leaf* leaves;

    FILIGREE_INLINE void prefetch(std::int32_t leaf) const { prefetch_all(leaves[leaf]); }
    FILIGREE_INLINE bool may_hit(const Walk& walk, std::int32_t leaf) const {
        return any(touches(seen_from(splat<Float8>(walk.origin), leaves[leaf]), splat<Float8>(walk.direction),
                           Float8(walk.t_max)));
    }
    template <Wanted Goal>
    FILIGREE_INLINE bool hit(Walk& walk, std::int32_t leaf) const {
        // Only a ball can be so large that a shadow ray ends without having left it.
        if constexpr (Goal == Wanted::any && std::is_same_v<Leaf, WideBvh::Rods>) return true;
        return walk.take_nearest(
            distance_to(seen_from(splat<Float8>(walk.origin), leaves[leaf]), splat<Float8>(walk.direction)),
            leaf);
    }
};

/// Leaves of see-through balls, each of which stops a ray by chance.
struct SeeThroughLeaves {
    const WideBvh& tree;
    const OpacitySample* samples;
    float opacity;

    FILIGREE_INLINE void prefetch(std::int32_t leaf) const { prefetch_all(tree.balls[leaf]); }
    FILIGREE_INLINE bool may_hit(const Walk& walk, std::int32_t leaf) const {
        return any(touches(seen_from(splat<Float8>(walk.origin), tree.balls[leaf]),
                           splat<Float8>(walk.direction), Float8(walk.t_max)) &
                   stop(walk, leaf));
    }
    template <Wanted Goal>
    FILIGREE_INLINE bool hit(Walk& walk, std::int32_t leaf) const {
        const Float8 enter =
            crossings(seen_from(splat<Float8>(walk.origin), tree.balls[leaf]), splat<Float8>(walk.direction)).x;
        return walk.take_nearest(select((enter >= 0) & stop(walk, leaf), enter, no_hit), leaf);
    }

    /// Which of the leaf's balls would stop the ray. Each ball has a lattice of its own, as from
    /// OpacitySample::for_item.
    FILIGREE_INLINE Mask<float, WideBvh::arity> stop(const Walk& walk, std::int32_t leaf) const {
        const auto [scramble, step] = samples[walk.lane];
        const auto items =
            iota<std::uint32_t, WideBvh::arity>() + WideBvh::arity * static_cast<std::uint32_t>(leaf);
        const auto hash = mix32(scramble + items * OpacitySample::golden);
        const auto drawn = (hash | 1U) * step + (hash ^ hash >> 15) * 0x2c1b3c6dU;
        Float8 chance = opacity * 0x1p24F;
        if (!tree.opacities.empty()) chance = chance * load(tree.opacities[leaf]);
        return to<float>(bits_as<std::int32_t>(drawn >> 8)) < chance;
    }
};

struct VisitedBoxes {
    BoxVisitor& visitor;

    FILIGREE_INLINE static void prefetch(std::int32_t /*leaf*/) {}
    FILIGREE_INLINE static bool may_hit(const Walk& /*walk*/, std::int32_t /*leaf*/) { return true; }
    template <Wanted Goal>
    FILIGREE_INLINE bool hit(Walk& walk, std::int32_t leaf) const {
        walk.primitive = leaf;
        return visitor.visit(walk.lane, leaf, walk.t_max);
    }
};

template <class Leaves>
Selection walk_inside(const WideBvh& tree, const Leaves& leaves, ClippedRays& rays, Wanted wanted,
                      const Selection& lanes) {
    if (lanes.empty()) return {};
    return wanted == Wanted::any ? walk_together<Wanted::any>(tree, leaves, rays, lanes)
                                 : walk_together<Wanted::nearest>(tree, leaves, rays, lanes);
}

/// A walk finds a primitive's place among the leaves, and this gives its index.
std::uint32_t primitive_at(const WideBvh& tree, std::uint32_t place) {
    return tree.primitives[place / WideBvh::arity][place % WideBvh::arity];
}

void look_primitives_up(const WideBvh& tree, ClippedRays& rays, const Selection& met) {
    for (const std::size_t i : met) rays.primitive.set(i, primitive_at(tree, rays.primitive[i]));
}

template <class Leaf>
Selection find_opaque_hits(const WideBvh& tree, const Leaf* leaves, ClippedRays& rays, Wanted wanted) {
    constexpr unsigned whole_beam = (1U << beam_size) - 1;
    Selection beamed, met_in_beams;
    for (std::size_t first = 0; wanted == Wanted::nearest && first < batch_size; first += beam_size) {
        Beam beam;
        if (rays.inside.bits(first, beam_size) != whole_beam || !beam.gather(rays, first, tree.widest_beam))
            continue;
        beam.walk(tree, leaves);
        met_in_beams.add(first, beam.finish(rays, first));
        beamed.add(first, whole_beam);
    }
    const Selection met = met_in_beams.with(
        walk_inside(tree, OpaqueLeaves<Leaf>{leaves}, rays, wanted, rays.inside.without(beamed)));
    if (wanted == Wanted::nearest) look_primitives_up(tree, rays, met);
    return met;
}

template <class Leaf>
bool find_opaque_hit(const WideBvh& tree, const Leaf* leaves, Walk& walk, Wanted wanted) {
    const OpaqueLeaves<Leaf> opaque{leaves};
    return wanted == Wanted::any ? walk_alone<Wanted::any>(tree.nodes.data(), opaque, walk, tree.root)
                                 : walk_alone<Wanted::nearest>(tree.nodes.data(), opaque, walk, tree.root);
}

}  // namespace

Selection find_hits(const WideBvh& tree, ClippedRays& rays, Wanted wanted) {
    return tree.rods.empty() ? find_opaque_hits(tree, tree.balls.data(), rays, wanted)
                             : find_opaque_hits(tree, tree.rods.data(), rays, wanted);
}

std::uint32_t find_hit(const WideBvh& tree, const Eigen::Vector3f& origin, const Eigen::Vector3f& direction,
                       float& t_max, Wanted wanted) {
    Walk walk;
    walk.begin(origin, direction, t_max);
    const bool found = tree.rods.empty() ? find_opaque_hit(tree, tree.balls.data(), walk, wanted)
                                         : find_opaque_hit(tree, tree.rods.data(), walk, wanted);
    t_max = walk.t_max;
    return found ? primitive_at(tree, walk.primitive) : no_primitive;
}

Selection find_stops(const WideBvh& tree, ClippedRays& rays, Wanted wanted, const OpacitySample* samples,
                     float opacity) {
    const Selection met =
        walk_inside(tree, SeeThroughLeaves{tree, samples, opacity}, rays, wanted, rays.inside);
    if (wanted == Wanted::nearest) look_primitives_up(tree, rays, met);
    return met;
}

Selection visit_boxes(const WideBvh& tree, ClippedRays& rays, Wanted wanted, BoxVisitor& visitor) {
    return walk_inside(tree, VisitedBoxes{visitor}, rays, wanted, rays.inside);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
