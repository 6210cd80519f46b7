// Traverses a WideBvh with incoherent rays, each with its own stack, in AVX2.
#include <bit>
#include <stdexcept>

#include "primitives/base/simd.hpp"
#include "renderer/accel/avx2.hpp"
#include "renderer/accel/wide_bvh.hpp"

#ifdef FILIGREE_AVX2
namespace filigree::avx2 {
namespace {

constexpr std::int32_t traverse_over = -1;

/// Leaves of see-through balls, each of which stops a ray by chance.
struct SeeThroughLeaves {
    struct Leaf {
        const SeeThroughLeaves& all;
        std::int32_t index;
    };

    const WideBvh::Balls* balls;
    const WideBvh::Floats* opacities;  // It may be null.
    float opacity;
    const OpacitySample* samples;

    Leaf operator[](std::int32_t index) const { return {*this, index}; }

    /// A mask of the leaf's balls that let the ray through. Each ball has a lattice of its own, as from
    /// OpacitySample::for_item.
    FILIGREE_AVX2_INLINE __m256 passed(std::size_t ray, std::int32_t leaf) const {
        using Bits = std::uint32_t __attribute__((vector_size(32)));
        const auto [scramble, step] = samples[ray];
        const Bits items = Bits{0, 1, 2, 3, 4, 5, 6, 7} + 8U * static_cast<std::uint32_t>(leaf);
        Bits hash = scramble + items * OpacitySample::golden;
        hash = (hash ^ hash >> 16U) * 0x85ebca6bU;
        hash = (hash ^ hash >> 13U) * 0xc2b2ae35U;
        hash ^= hash >> 16U;
        const Bits drawn = (hash | 1U) * step + (hash ^ hash >> 15U) * 0x2c1b3c6dU;
        __m256 chance = all(opacity * 0x1p24F);
        if (opacities != nullptr) chance *= _mm256_loadu_ps(opacities[leaf].data());
        return _mm256_cmp_ps(_mm256_cvtepi32_ps(reinterpret_cast<__m256i>(drawn >> 8U)), chance, _CMP_GE_OQ);
    }
};

/// The traversal state of a batch of rays, and the steps that advance one of them.
template <std::size_t Size>
class RayTraversals {
public:
    FILIGREE_AVX2_INLINE explicit RayTraversals(LocalRays<Size>& rays) : rays_(rays) {
        for (unsigned axis = 0; axis < 3; ++axis) {
            const float *origins = rays.origin.data(axis), *steps = rays.direction.data(axis);
            float *inverses = inverse_[axis].data(), *offsets = offset_[axis].data();
            std::uint32_t* sides = near_side_[axis].data();
#ifndef __clang__
#pragma GCC ivdep
#endif
            for (std::size_t i = 0; i < rays.count; ++i) {
                inverses[i] = 1 / (steps[i] + __builtin_copysignf(1e-18F, steps[i]));
                offsets[i] = origins[i] * inverses[i];
                sides[i] = side_bytes * (2 * axis + (std::bit_cast<std::uint32_t>(steps[i]) >> 31U));
            }
        }
#ifndef __clang__
#pragma GCC ivdep
#endif
        for (std::size_t i = 0; i < rays.count; ++i) {
            std::uint32_t octant = 0;
            for (unsigned axis = 0; axis < 3; ++axis) octant |= (near_side_[axis][i] / side_bytes & 1U) << axis;
            octant_.set(i, octant);
        }
    }

    FILIGREE_AVX2_INLINE void begin(std::size_t i) {
        stacks_[i][0] = traverse_over;
        tops_[i] = &stacks_[i][1];
    }

    template <bool Any>
    FILIGREE_AVX2_INLINE void open_node(std::size_t i, const WideBvh::Node& node) {
        __m256i enter = _mm256_setzero_si256(), leave = bits(all(rays_.t_max[i]));
        for (unsigned axis = 0; axis < 3; ++axis) {
            const std::uint32_t near = near_side_[axis][i];
            enter = _mm256_max_epi32(enter, distance_to(i, node, axis, near));
            leave = _mm256_min_epi32(leave, distance_to(i, node, axis, near ^ side_bytes));
        }
        __m256i missed = _mm256_cmpgt_epi32(enter, leave), children = load(node.children.data());
        if constexpr (!Any) {
            const __m256i order = unpacked(node.orders[octant_[i]]);
            missed = _mm256_permutevar8x32_epi32(missed, order);
            children = _mm256_permutevar8x32_epi32(children, order);
        }
        const unsigned met = signs(missed) ^ 0xFFU;
        std::int32_t* top = tops_[i];
        store(top, _mm256_permutevar8x32_epi32(children, packing(met)));
        tops_[i] = top + __builtin_popcount(met);
    }

    /// The node or leaf that the ray goes to next.
    FILIGREE_AVX2_INLINE std::int32_t pop(std::size_t i) { return *--tops_[i]; }

    /// Sets `found` to the bits of the ray's distances to the leaf's primitives, and returns whether any is
    /// below `t_max`. Compared as unsigned integers, misses (negative or NaN) are greater than every distance.
    template <class Leaf>
    FILIGREE_AVX2_INLINE bool test_leaf(std::size_t i, const Leaf& leaf, __m256i& found) const {
        found = bits(distances_to(i, leaf));
        const __m256i t_max = bits(all(rays_.t_max[i]));
        return signs(_mm256_cmpeq_epi32(_mm256_min_epu32(found, t_max), t_max)) != 0xFFU;
    }

    template <bool Any>
    FILIGREE_AVX2_INLINE void take_hit(std::size_t i, __m256i found, std::uint32_t leaf) {
        __m256i least = _mm256_min_epu32(found, _mm256_permute2x128_si256(found, found, 1));
        least = _mm256_min_epu32(least, _mm256_shuffle_epi32(least, 0x4E));
        least = _mm256_min_epu32(least, _mm256_shuffle_epi32(least, 0xB1));
        rays_.t_max.set(i, _mm256_castsi256_ps(least)[0]);
        rays_.primitive.set(i, 8 * leaf + _tzcnt_u32(signs(_mm256_cmpeq_epi32(least, found))));
        if constexpr (Any) tops_[i] = &stacks_[i][1];
    }

private:
    static constexpr std::uint32_t side_bytes = sizeof(WideBvh::Floats);

    /// The ray's distances to one plane of each child's box, as the floats' bits. Non-negative floats sort as
    /// their bits do, and integer comparisons have a lower latency.
    FILIGREE_AVX2_INLINE __m256i distance_to(std::size_t i, const WideBvh::Node& node, unsigned axis,
                                             std::uint32_t side) const {
        const auto* planes = reinterpret_cast<const float*>(reinterpret_cast<const char*>(&node) + side);
        return bits(_mm256_fmsub_ps(_mm256_load_ps(planes), all(inverse_[axis][i]), all(offset_[axis][i])));
    }

    FILIGREE_AVX2_INLINE static Points8 all_of(const Column<Eigen::Vector3f, Size>& points, std::size_t i) {
        return {all(points.data(0)[i]), all(points.data(1)[i]), all(points.data(2)[i])};
    }

    FILIGREE_AVX2_INLINE Points8 seen_from(std::size_t i, const WideBvh::Balls& balls) const {
        return Points8{load(balls.x), load(balls.y), load(balls.z)} - all_of(rays_.origin, i);
    }

    FILIGREE_AVX2_INLINE __m256 distances_to(std::size_t i, const WideBvh::Balls& balls) const {
        return distances(seen_from(i, balls), load(balls.radius_squared), all_of(rays_.direction, i));
    }

    FILIGREE_AVX2_INLINE __m256 distances_to(std::size_t i, const WideBvh::Rods& rods) const {
        return distances(seen_from(i, rods.start), {load(rods.x), load(rods.y), load(rods.z)},
                         load(rods.length), load(rods.start.radius_squared), all_of(rays_.direction, i));
    }

    FILIGREE_AVX2_INLINE __m256 distances_to(std::size_t i, const SeeThroughLeaves::Leaf& leaf) const {
        const WideBvh::Balls& balls = leaf.all.balls[leaf.index];
        __m256 enter, leave;
        cross_balls(seen_from(i, balls), all_of(rays_.direction, i), load(balls.radius_squared), enter, leave);
        return _mm256_or_ps(enter, leaf.all.passed(i, leaf.index));
    }

    // The distance to a plane is plane × inverse - offset.
    std::array<Column<float, Size>, 3> inverse_, offset_;
    std::array<Column<std::uint32_t, Size>, 3> near_side_;  // The byte offset of the near planes in a Node.
    Column<std::uint32_t, Size> octant_;

    alignas(64) std::array<std::array<std::int32_t, WideBvh::stack_size>, Size> stacks_;
    std::array<std::int32_t*, Size> tops_;
    LocalRays<Size>& rays_;
};

/// Rays, and the node or leaf that each is at.
struct Visits {
    std::array<std::int32_t, batch_size + 8> rays, places;
    std::size_t count = 0;

    /// Appends those of eight visits that are in the mask.
    FILIGREE_AVX2_INLINE void add(__m256i eight_rays, __m256i eight_places, unsigned mask) {
        store(&rays[count], _mm256_permutevar8x32_epi32(eight_rays, packing(mask)));
        store(&places[count], _mm256_permutevar8x32_epi32(eight_places, packing(mask)));
        count += __builtin_popcount(mask);
    }
};

template <class Item>
FILIGREE_AVX2_INLINE void prefetch(const Item& item) {
    for (std::size_t line = 0; line < sizeof(Item); line += 64)
        __builtin_prefetch(reinterpret_cast<const char*>(&item) + line);
}

FILIGREE_AVX2_INLINE void prefetch(const SeeThroughLeaves::Leaf& leaf) {
    prefetch(leaf.all.balls[leaf.index]);
}

template <bool Any, class Leaves>
FILIGREE_AVX2_INLINE void meet_leaves(RayTraversals<batch_size>& walkers, Leaves leaves, const Visits& visits) {
    struct Found {
        __m256i distances;
    };
    std::array<Found, batch_size> found;
    std::array<bool, batch_size> hit;
    const std::size_t count = visits.count;
    for (std::size_t k = 0; k < count; ++k)
        hit[k] = walkers.test_leaf(visits.rays[k], leaves[visits.places[k]], found[k].distances);
    for (const std::size_t k : Selection({0, count}, [&](std::size_t i) { return hit[i]; }))
        walkers.take_hit<Any>(visits.rays[k], found[k].distances, visits.places[k]);
}

template <bool Any, class Leaves>
FILIGREE_AVX2 void traverse_together(const WideBvh::Node* nodes, Leaves leaves, std::int32_t root,
                                     LocalRays<batch_size>& rays, const Selection& lanes) {
    RayTraversals<batch_size> walkers(rays);
    Visits next, to_nodes, to_leaves;
    std::size_t left = 0;
    for (const std::uint8_t lane : lanes) {
        walkers.begin(lane);
        next.rays[left] = lane;
        next.places[left++] = root;
    }
    while (left > 0) {
        store(&next.rays[left], _mm256_setzero_si256());
        store(&next.places[left], _mm256_set1_epi32(traverse_over));
        to_nodes.count = to_leaves.count = 0;
        for (std::size_t k = 0; k < left; k += 8) {
            const __m256i eight = load(&next.rays[k]), places = load(&next.places[k]);
            const __m256i as_leaves =
                _mm256_xor_si256(_mm256_add_epi32(places, _mm256_set1_epi32(1)), _mm256_set1_epi32(~0));
            to_nodes.add(eight, places, signs(places) ^ 0xFFU);
            to_leaves.add(eight, as_leaves, signs(as_leaves) ^ 0xFFU);
        }
        for (std::size_t k = 0; k < to_leaves.count; ++k) prefetch(leaves[to_leaves.places[k]]);
        left = 0;
        for (const std::size_t count = to_nodes.count; left < count; ++left) {
            const auto ray = static_cast<std::uint32_t>(next.rays[left] = to_nodes.rays[left]);
            walkers.open_node<Any>(ray, nodes[to_nodes.places[left]]);
            next.places[left] = walkers.pop(ray);
        }
        meet_leaves<Any>(walkers, leaves, to_leaves);
        for (std::size_t k = 0, count = to_leaves.count; k < count; ++k, ++left)
            next.places[left] = walkers.pop(next.rays[left] = to_leaves.rays[k]);
    }
}

/// Traverses with a single ray. With no other ray's work to overlap, ordinary branches are quicker.
template <bool Any, class Leaf>
FILIGREE_AVX2 void traverse_alone(const WideBvh::Node* nodes, const Leaf* leaves, std::int32_t root,
                                  LocalRays<1>& ray) {
    RayTraversals<1> walker(ray);
    walker.begin(0);
    for (std::int32_t next = root; next != traverse_over; next = walker.pop(0)) {
        if (next >= 0) {
            walker.open_node<Any>(0, nodes[next]);
        } else if (__m256i found; walker.test_leaf(0, leaves[-2 - next], found)) {
            walker.take_hit<Any>(0, found, -2 - next);
        }
    }
}

}  // namespace
}  // namespace filigree::avx2
#endif

namespace filigree {

template <bool Any>
void WideBvh::traverse([[maybe_unused]] LocalRays<batch_size>& rays, const Selection& lanes) const {
    if (lanes.size() == 0) return;
#ifdef FILIGREE_AVX2
    rods_.empty() ? avx2::traverse_together<Any>(nodes_.data(), balls_.data(), root_, rays, lanes)
                  : avx2::traverse_together<Any>(nodes_.data(), rods_.data(), root_, rays, lanes);
#else
    throw std::logic_error("this processor cannot walk a wide tree");
#endif
}

template <bool Any>
bool WideBvh::traverse(LocalRays<1>& ray) const {
    ray.primitive.set(0, no_primitive);
#ifdef FILIGREE_AVX2
    rods_.empty() ? avx2::traverse_alone<Any>(nodes_.data(), balls_.data(), root_, ray)
                  : avx2::traverse_alone<Any>(nodes_.data(), rods_.data(), root_, ray);
#else
    throw std::logic_error("this processor cannot walk a wide tree");
#endif
    const std::uint32_t place = ray.primitive[0];
    if (place != no_primitive) ray.primitive.set(0, primitives_[place / width][place % width]);
    return place != no_primitive;
}

FILIGREE_MULTIVERSION Selection WideBvh::find_nearest(LocalRays<batch_size>& rays) const {
    Column<int> alone;
    each_lane({0, rays.count}, [&](std::size_t i) {
        rays.primitive.set(i, no_primitive);
        alone.set(i, rays.t_max[i] > 0 ? 1 : 0);
    });
    for (std::size_t first = 0; first + beam_size <= rays.count; first += beam_size) {
        if (traverse_as_beam(rays, first)) std::fill_n(alone.data() + first, beam_size, 0);
    }
    traverse<false>(rays, {{0, rays.count}, [&](std::size_t i) { return alone[i] != 0; }});
    const Selection met({0, rays.count}, [&](std::size_t i) { return rays.primitive[i] != no_primitive; });
    for (const std::size_t i : met)
        rays.primitive.set(i, primitives_[rays.primitive[i] / width][rays.primitive[i] % width]);
    return met;
}

FILIGREE_MULTIVERSION Selection WideBvh::find_any(LocalRays<batch_size>& rays) const {
    std::fill_n(rays.primitive.data(), rays.count, no_primitive);
    traverse<true>(rays, {{0, rays.count}, [&](std::size_t i) { return rays.t_max[i] > 0; }});
    return {{0, rays.count}, [&](std::size_t i) { return rays.primitive[i] != no_primitive; }};
}

Selection WideBvh::find_stops(LocalRays<batch_size>& rays, [[maybe_unused]] const OpacitySample* samples,
                              [[maybe_unused]] float opacity, [[maybe_unused]] bool any) const {
    std::fill_n(rays.primitive.data(), rays.count, no_primitive);
#ifdef FILIGREE_AVX2
    const Selection lanes({0, rays.count}, [&](std::size_t i) { return rays.t_max[i] > 0; });
    const avx2::SeeThroughLeaves leaves{balls_.data(), opacities_.empty() ? nullptr : opacities_.data(),
                                        opacity, samples};
    any ? avx2::traverse_together<true>(nodes_.data(), leaves, root_, rays, lanes)
        : avx2::traverse_together<false>(nodes_.data(), leaves, root_, rays, lanes);
#endif
    const Selection met({0, rays.count}, [&](std::size_t i) { return rays.primitive[i] != no_primitive; });
    for (const std::size_t i : met) {
        if (!any) rays.primitive.set(i, primitives_[rays.primitive[i] / width][rays.primitive[i] % width]);
    }
    return met;
}

bool WideBvh::find_nearest(LocalRays<1>& ray) const {
    return traverse<false>(ray);
}

bool WideBvh::find_any(LocalRays<1>& ray) const {
    return traverse<true>(ray);
}

}  // namespace filigree
