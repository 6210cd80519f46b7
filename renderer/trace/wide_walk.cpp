// How rays walk a WideTree, in AVX2.
#include "renderer/trace/wide_tree.hpp"

#include <bit>
#include <span>
#include <stdexcept>

#include "renderer/trace/avx2.hpp"

#ifdef FILIGREE_AVX2
namespace filigree::avx2 {
namespace {

constexpr std::int32_t walk_over = -1;

/// A node adds at most 7 children, and 8 are always written. An odd number of cache lines keeps the rays'
/// stacks out of one another's sets.
constexpr std::size_t stack_size = 176;
static_assert(stack_size >= 7 * (WideTree::max_depth - 1) + 9);

struct Walker {
    std::array<float, 3> inverse, offset;  // A plane is at plane × inverse - offset.
    float reach;
    std::array<float, 3> origin, direction;
    std::uint32_t found;                               // 8 × the leaf + the lane.
    std::array<std::array<std::uint8_t, 3>, 2> sides;  // Where in a node the near planes are, and the far ones.
    std::uint8_t octant;
    std::int32_t* top;  // Of its stack: where it goes next.
};

/// For each mask, the numbers of its clear bits, in four bits each.
constexpr auto kept_lanes = [] {
    std::array<std::uint32_t, 256> table{};
    for (std::uint32_t mask = 0; mask < 256; ++mask) {
        for (std::uint32_t lane = 0, count = 0; lane < 8; ++lane) {
            if ((mask >> lane & 1U) == 0) table[mask] |= lane << (4 * count++);
        }
    }
    return table;
}();

FILIGREE_STEP Points8 seen_from(const Walker& ray, const WideTree::Balls& balls) {
    return {load(balls.x) - all(ray.origin[0]), load(balls.y) - all(ray.origin[1]),
            load(balls.z) - all(ray.origin[2])};
}

/// The bits of a float that is not negative are in the order of its value, and integers compare sooner.
FILIGREE_STEP __m256i distance_to(const Walker& ray, const WideTree::Node& node, int axis, unsigned side) {
    const auto* planes =
        reinterpret_cast<const float*>(reinterpret_cast<const char*>(&node) + ray.sides[side][axis]);
    return bits(_mm256_fmsub_ps(_mm256_load_ps(planes), all(ray.inverse[axis]), all(ray.offset[axis])));
}

template <bool Any>
FILIGREE_STEP void open_node(Walker& ray, const WideTree::Node& node) {
    const __m256i enter =
        _mm256_max_epi32(_mm256_max_epi32(distance_to(ray, node, 0, 0), distance_to(ray, node, 1, 0)),
                         _mm256_max_epi32(distance_to(ray, node, 2, 0), _mm256_setzero_si256()));
    const __m256i leave =
        _mm256_min_epi32(_mm256_min_epi32(distance_to(ray, node, 0, 1), distance_to(ray, node, 1, 1)),
                         _mm256_min_epi32(distance_to(ray, node, 2, 1), bits(all(ray.reach))));
    __m256i missed = _mm256_cmpgt_epi32(enter, leave);
    __m256i children = _mm256_load_si256(reinterpret_cast<const __m256i*>(node.children.data()));
    if constexpr (!Any) {
        const __m256i order = unpacked(node.orders[ray.octant]);
        missed = _mm256_permutevar8x32_epi32(missed, order);
        children = _mm256_permutevar8x32_epi32(children, order);
    }
    const unsigned mask = signs(missed);
    std::int32_t* top = ray.top;
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(top),
                        _mm256_permutevar8x32_epi32(children, unpacked(kept_lanes[mask])));
    ray.top = top + 7 - __builtin_popcount(mask);
}

/// Negative or NaN for a miss.
FILIGREE_STEP __m256 distances(const Walker& ray, const WideTree::Balls& balls) {
    __m256 enter, leave;
    cross_balls(seen_from(ray, balls), all(ray.direction), load(balls.radius_squared), enter, leave);
    return _mm256_blendv_ps(enter, leave, enter);
}

/// A ray meets a rod if it meets the ball around that point of the axis which is nearest to it.
FILIGREE_STEP __m256 distances(const Walker& ray, const WideTree::Rods& rods) {
    const Points8 start = seen_from(ray, rods.start), direction = all(ray.direction);
    const Points8 axis{load(rods.x), load(rods.y), load(rods.z)};
    const __m256 cosine = dot(axis, direction), ahead = dot(start, direction), behind = -dot(start, axis);
    const __m256 zero = _mm256_setzero_ps(), length = load(rods.length);
    // Across the ray, so that a distant or nearly parallel rod loses no precision.
    const Points8 slant = moved(axis, -cosine, direction);
    const __m256 to_line = -dot(moved(start, -ahead, direction), slant) / (dot(slant, slant) + all(1e-20F));
    // If that is beside the line behind the ray, the ray is nearest at its origin.
    const __m256 beside = _mm256_fmadd_ps(_mm256_min_ps(_mm256_max_ps(to_line, zero), length), cosine, ahead);
    const __m256 place = _mm256_min_ps(_mm256_max_ps(_mm256_blendv_ps(to_line, behind, beside), zero), length);
    __m256 enter, leave;
    cross_balls(moved(start, place, axis), direction, load(rods.start.radius_squared), enter, leave);
    return _mm256_blendv_ps(_mm256_max_ps(zero, enter), leave, leave);
}

/// As unsigned integers, the misses come after every distance.
template <bool Any>
FILIGREE_STEP void offer_hits(Walker& ray, __m256 given, std::uint32_t leaf) {
    __m256i least = _mm256_min_epu32(bits(given), _mm256_permute2x128_si256(bits(given), bits(given), 1));
    least = _mm256_min_epu32(least, _mm256_shuffle_epi32(least, 0x4E));
    least = _mm256_min_epu32(least, _mm256_shuffle_epi32(least, 0xB1));
    const auto nearest = static_cast<std::uint32_t>(_mm256_cvtsi256_si32(least));
    const auto reach = std::bit_cast<std::uint32_t>(ray.reach);
    const std::uint32_t hit = 0U - static_cast<std::uint32_t>(nearest < reach);
    const std::uint32_t found = 8 * leaf + _tzcnt_u32(signs(_mm256_cmpeq_epi32(least, bits(given))));
    ray.found ^= (ray.found ^ found) & hit;
    ray.reach = std::bit_cast<float>(reach ^ ((reach ^ nearest) & hit));
    --ray.top;
    if constexpr (Any) *ray.top |= static_cast<std::int32_t>(hit);
}

FILIGREE_STEP void begin_walk(Walker& walker, const ShortRay& ray, std::int32_t root, std::int32_t* stack) {
    unsigned octant = 0;
    for (unsigned axis = 0; axis < 3; ++axis) {
        const float step = ray.direction[axis];
        const unsigned backwards = std::bit_cast<std::uint32_t>(step) >> 31U;
        walker.origin[axis] = ray.origin[axis];
        walker.direction[axis] = step;
        walker.inverse[axis] = 1 / (step + __builtin_copysignf(1e-18F, step));
        walker.offset[axis] = ray.origin[axis] * walker.inverse[axis];
        for (unsigned side = 0; side < 2; ++side)
            walker.sides[side][axis] =
                static_cast<std::uint8_t>(sizeof(WideTree::Floats) * (2 * axis + (backwards ^ side)));
        octant |= backwards << axis;
    }
    walker.octant = static_cast<std::uint8_t>(octant);
    walker.reach = ray.reach;

    walker.found = ShortRay::nothing;
    stack[0] = walk_over;
    stack[1] = root;
    walker.top = stack + 1;
}

/// A ray, and the node or leaf that it is at.
struct Visit {
    std::uint32_t ray, place;
};

template <bool Any, class Leaf>
FILIGREE_AVX2 void walk_together(const WideTree::Node* nodes, const Leaf* leaves, std::int32_t root,
                                 ShortRay* rays, std::size_t count) {
    std::array<Walker, batch_size> walkers;
    alignas(64) std::array<std::array<std::int32_t, stack_size>, batch_size> stacks;
    std::array<std::uint32_t, batch_size> active;
    std::array<Visit, batch_size + 1> to_nodes, to_leaves;
    for (std::uint32_t i = 0; i < count; ++i)
        begin_walk(walkers[active[i] = i], rays[i], root, stacks[i].data());
    for (std::size_t left = count; left > 0;) {
        std::size_t node_count = 0, leaf_count = 0;
        for (std::size_t k = 0; k < left; ++k) {
            const std::int32_t next = *walkers[active[k]].top;
            to_nodes[node_count] = {active[k], static_cast<std::uint32_t>(next)};
            to_leaves[leaf_count] = {active[k], static_cast<std::uint32_t>(-2 - next)};
            node_count += static_cast<std::uint32_t>(~next) >> 31U;
            leaf_count += static_cast<std::uint32_t>(next + 1) >> 31U;
        }
        left = 0;
        for (std::size_t k = 0; k < leaf_count; ++k) {
            __builtin_prefetch(&leaves[to_leaves[k].place]);
            __builtin_prefetch(reinterpret_cast<const char*>(&leaves[to_leaves[k].place]) + 64);
        }
        for (const Visit visit : std::span(to_nodes.data(), node_count))
            open_node<Any>(walkers[active[left++] = visit.ray], nodes[visit.place]);
        for (const Visit visit : std::span(to_leaves.data(), leaf_count)) {
            Walker& walker = walkers[active[left++] = visit.ray];
            offer_hits<Any>(walker, distances(walker, leaves[visit.place]), visit.place);
        }
    }
    for (std::size_t i = 0; i < count; ++i) {
        rays[i].reach = walkers[i].reach;
        rays[i].primitive = walkers[i].found;
    }
}

/// With no other ray to work on meanwhile, branches are quicker.
template <bool Any, class Leaf>
FILIGREE_AVX2 void walk_alone(const WideTree::Node* nodes, const Leaf* leaves, std::int32_t root,
                              ShortRay& ray) {
    Walker walker;
    std::array<std::int32_t, stack_size> stack;
    begin_walk(walker, ray, root, stack.data());
    for (std::int32_t next = root; next != walk_over; next = *walker.top) {
        const auto leaf = static_cast<std::uint32_t>(-2 - next);
        next >= 0 ? open_node<Any>(walker, nodes[next])
                  : offer_hits<Any>(walker, distances(walker, leaves[leaf]), leaf);
    }
    ray.reach = walker.reach;
    ray.primitive = walker.found;
}

}  // namespace
}  // namespace filigree::avx2

namespace filigree {

template <bool Any>
void WideTree::walk(ShortRay* rays, std::size_t count) const {
    const auto through = [&](const auto* leaves) {
        if (count > 2) return avx2::walk_together<Any>(nodes_.data(), leaves, root_, rays, count);
        for (std::size_t i = 0; i < count; ++i) avx2::walk_alone<Any>(nodes_.data(), leaves, root_, rays[i]);
    };
    rods_.empty() ? through(balls_.data()) : through(rods_.data());
    for (std::size_t i = 0; i < count; ++i) {
        std::uint32_t& found = rays[i].primitive;
        if (found != ShortRay::nothing) found = primitives_[found / width][found % width];
    }
}

}  // namespace filigree

#else

namespace filigree {

template <bool Any>
void WideTree::walk(ShortRay* /*rays*/, std::size_t /*count*/) const {
    throw std::logic_error("this processor cannot walk a wide tree");
}

}  // namespace filigree
#endif

namespace filigree {

void WideTree::find_nearest(ShortRay* rays, std::size_t count) const {
    walk<false>(rays, count);
}

void WideTree::find_any(ShortRay* rays, std::size_t count) const {
    walk<true>(rays, count);
}

}  // namespace filigree
