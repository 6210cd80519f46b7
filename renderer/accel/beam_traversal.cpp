// Traverses a WideBvh with a beam of coherent rays, in AVX2. The beam's axis is tested against nodes and leaves
// that are widened by the beam's width, and its rays only against the primitives that pass.
#include <bit>

#include "renderer/accel/avx2.hpp"
#include "renderer/accel/wide_bvh.hpp"

#ifdef FILIGREE_AVX2
namespace filigree::avx2 {
namespace {

FILIGREE_AVX2_INLINE float greatest(__m256 values) {
    values = _mm256_max_ps(values, _mm256_permute2f128_ps(values, values, 1));
    values = _mm256_max_ps(values, _mm256_shuffle_ps(values, values, 0x4E));
    return _mm256_max_ps(values, _mm256_shuffle_ps(values, values, 0xB1))[0];
}

FILIGREE_AVX2_INLINE float mean(__m256 first, __m256 second) {
    __m256 sum = first + second;
    sum += _mm256_permute2f128_ps(sum, sum, 1);
    sum += _mm256_shuffle_ps(sum, sum, 0x4E);
    return (sum[0] + sum[1]) / WideBvh::beam_size;
}

FILIGREE_AVX2_INLINE __m256 magnitude(__m256 values) {
    return _mm256_andnot_ps(all(-0.0F), values);
}

FILIGREE_AVX2_INLINE Points8 load_points(const Column<Eigen::Vector3f>& points, std::size_t first) {
    return {_mm256_load_ps(points.data(0) + first), _mm256_load_ps(points.data(1) + first),
            _mm256_load_ps(points.data(2) + first)};
}

FILIGREE_AVX2_INLINE Points8 primitive_of(const WideBvh::Floats& x, const WideBvh::Floats& y,
                                          const WideBvh::Floats& z, unsigned lane) {
    return {all(x[lane]), all(y[lane]), all(z[lane])};
}

struct EightRays {
    Points8 origin, direction;
    __m256 t_max;
    __m256 start;  // The distance along the beam's axis at which each ray starts.
    __m256 found;  // The hit, as the integer 8 × leaf + lane stored in a float's bits.
};

struct BeamTraversal {
    std::array<EightRays, 2> rays;
    // The beam's axis. No point of any ray is farther from it than `half` in each coordinate, or than `radius`
    // in Euclidean distance.
    std::array<float, 3> origin, direction, half;
    float radius, t_max;
};

FILIGREE_AVX2_INLINE void find_t_max(BeamTraversal& beam) {
    const auto& [a, b] = beam.rays;
    beam.t_max = greatest(_mm256_max_ps(a.start + a.t_max, b.start + b.t_max)) * (1 + 1e-5F) + 1e-2F;
}

FILIGREE_AVX2_INLINE void lay_axis(BeamTraversal& beam) {
    auto& [a, b] = beam.rays;
    beam.origin = {mean(a.origin.x, b.origin.x), mean(a.origin.y, b.origin.y), mean(a.origin.z, b.origin.z)};
    beam.direction = {mean(a.direction.x, b.direction.x), mean(a.direction.y, b.direction.y),
                      mean(a.direction.z, b.direction.z)};
    const float inverse = 1 / __builtin_sqrtf(dot(all(beam.direction), all(beam.direction))[0]);
    for (float& step : beam.direction) step *= inverse;
    const Points8 axis = all(beam.direction);
    Points8 half{};
    __m256 radius_squared{};
    for (EightRays& rays : beam.rays) {
        const Points8 first = rays.origin - all(beam.origin);
        rays.start = dot(first, axis);
        for (const Points8& end : {first, moved(first, rays.t_max, rays.direction)}) {
            const Points8 aside = moved(end, -dot(end, axis), axis);
            half = {_mm256_max_ps(half.x, magnitude(aside.x)), _mm256_max_ps(half.y, magnitude(aside.y)),
                    _mm256_max_ps(half.z, magnitude(aside.z))};
            radius_squared = _mm256_max_ps(radius_squared, dot(aside, aside));
        }
    }
    // Coordinates in local space reach 2048, and are rounded several times here.
    constexpr float slack = 5e-3F;
    beam.half = {greatest(half.x) + slack, greatest(half.y) + slack, greatest(half.z) + slack};
    beam.radius = __builtin_sqrtf(greatest(radius_squared)) + slack;
    const float back = greatest(-_mm256_min_ps(a.start, b.start));
    for (int i = 0; i < 3; ++i) beam.origin[i] -= back * beam.direction[i];
    for (EightRays& rays : beam.rays) rays.start += all(back);
    find_t_max(beam);
}

FILIGREE_AVX2_INLINE __m256 widened(const BeamTraversal& beam, const WideBvh::Balls& balls) {
    const __m256 radius = _mm256_sqrt_ps(load(balls.radius_squared)) + all(beam.radius);
    return radius * radius;
}

FILIGREE_AVX2_INLINE Points8 from_axis(const BeamTraversal& beam, const WideBvh::Balls& balls) {
    return Points8{load(balls.x), load(balls.y), load(balls.z)} - all(beam.origin);
}

/// For each primitive of a leaf, the distance along the beam's axis at which the beam first touches it. NaN if
/// the beam misses it.
FILIGREE_AVX2_INLINE __m256 first_touches(const BeamTraversal& beam, const WideBvh::Balls& balls) {
    __m256 enter, leave;
    cross_balls(from_axis(beam, balls), all(beam.direction), widened(beam, balls), enter, leave);
    return enter;
}

FILIGREE_AVX2_INLINE __m256 first_touches(const BeamTraversal& beam, const WideBvh::Rods& rods) {
    const __m256 late = distances(from_axis(beam, rods.start), {load(rods.x), load(rods.y), load(rods.z)},
                                  load(rods.length), widened(beam, rods.start), all(beam.direction));
    // Widening the rods adds up to this much to the overestimate that WideBvh::lateness() bounds.
    return late - all(2 * beam.radius);
}

FILIGREE_AVX2_INLINE __m256 distances(const EightRays& rays, const WideBvh::Balls& balls, unsigned lane) {
    return distances(primitive_of(balls.x, balls.y, balls.z, lane) - rays.origin,
                     all(balls.radius_squared[lane]), rays.direction);
}

FILIGREE_AVX2_INLINE __m256 distances(const EightRays& rays, const WideBvh::Rods& rods, unsigned lane) {
    const WideBvh::Balls& start = rods.start;
    return distances(primitive_of(start.x, start.y, start.z, lane) - rays.origin,
                     primitive_of(rods.x, rods.y, rods.z, lane), all(rods.length[lane]),
                     all(start.radius_squared[lane]), rays.direction);
}

template <class Leaf>
FILIGREE_AVX2_INLINE void meet_leaf(BeamTraversal& beam, const Leaf& leaf, std::uint32_t number) {
    unsigned near = signs(bits(_mm256_cmp_ps(first_touches(beam, leaf), all(beam.t_max), _CMP_LE_OQ)));
    if (near == 0) return;
    for (; near != 0; near = _blsr_u32(near)) {
        const unsigned lane = _tzcnt_u32(near);
        for (EightRays& rays : beam.rays) {
            const __m256 distance = distances(rays, leaf, lane);
            const __m256 hit = _mm256_andnot_ps(distance, _mm256_cmp_ps(distance, rays.t_max, _CMP_LT_OQ));
            rays.t_max = _mm256_blendv_ps(rays.t_max, distance, hit);
            rays.found = _mm256_blendv_ps(rays.found, all(std::bit_cast<float>(8 * number + lane)), hit);
        }
    }
    find_t_max(beam);
}

template <class Leaf>
FILIGREE_AVX2_INLINE void follow_axis(BeamTraversal& beam, const WideBvh::Node* nodes, const Leaf* leaves,
                                      std::int32_t root) {
    std::array<float, 3> inverse, early, late;
    std::array<unsigned, 3> backwards;
    for (int i = 0; i < 3; ++i) {
        const float step = beam.direction[i], half = __builtin_copysignf(beam.half[i], step);
        inverse[i] = 1 / (step + __builtin_copysignf(1e-18F, step));
        early[i] = (beam.origin[i] + half) * inverse[i];
        late[i] = (beam.origin[i] - half) * inverse[i];
        backwards[i] = std::bit_cast<std::uint32_t>(step) >> 31U;
    }
    const unsigned octant = backwards[0] | backwards[1] << 1U | backwards[2] << 2U;
    std::array<std::int32_t, WideBvh::stack_size> places;
    std::array<float, WideBvh::stack_size> entries;
    places[0] = root;
    entries[0] = 0;
    for (std::size_t size = 1; size-- > 0;) {
        if (entries[size] > beam.t_max) continue;
        const std::int32_t place = places[size];
        if (place < 0) {
            meet_leaf(beam, leaves[-2 - place], static_cast<std::uint32_t>(-2 - place));
            continue;
        }
        const WideBvh::Node& node = nodes[place];
        __m256 enter = _mm256_setzero_ps(), leave = all(beam.t_max);
        for (unsigned i = 0; i < 3; ++i) {
            enter = _mm256_max_ps(enter, _mm256_fmsub_ps(load(node.planes[2 * i + backwards[i]]),
                                                         all(inverse[i]), all(early[i])));
            leave = _mm256_min_ps(leave, _mm256_fmsub_ps(load(node.planes[2 * i + 1 - backwards[i]]),
                                                         all(inverse[i]), all(late[i])));
        }
        const __m256i order = unpacked(node.orders[octant]);
        const unsigned met =
            signs(bits(_mm256_permutevar8x32_ps(_mm256_cmp_ps(enter, leave, _CMP_LE_OQ), order)));
        const __m256i kept = _mm256_permutevar8x32_epi32(order, packing(met));
        store(&places[size], _mm256_permutevar8x32_epi32(load(node.children.data()), kept));
        _mm256_storeu_ps(&entries[size], _mm256_permutevar8x32_ps(enter, kept));
        size += __builtin_popcount(met);
    }
}

template <class Leaf>
FILIGREE_AVX2 bool traverse_as_one(const WideBvh::Node* nodes, const Leaf* leaves, std::int32_t root,
                                   float widest, LocalRays<batch_size>& rays, std::size_t first) {
    BeamTraversal walker;
    for (std::size_t k = 0, lane = first; k < 2; ++k, lane += 8) {
        const __m256 t_max = _mm256_load_ps(rays.t_max.data() + lane);
        if (signs(bits(_mm256_cmp_ps(t_max, _mm256_setzero_ps(), _CMP_GT_OQ))) != 0xFF) return false;
        walker.rays[k] = {load_points(rays.origin, lane), load_points(rays.direction, lane), t_max,
                          _mm256_setzero_ps(), all(std::bit_cast<float>(no_primitive))};
    }
    // A cheap first test of coherence, which rejects scattered rays before the axis is fitted.
    constexpr float least_cosine = 0.999F;
    const auto& [a, b] = walker.rays;
    if (signs(bits(dot(a.direction, b.direction) - all(least_cosine))) != 0) return false;
    lay_axis(walker);
    const __m256 agreement =
        _mm256_min_ps(dot(a.direction, all(walker.direction)), dot(b.direction, all(walker.direction)));
    if (!(walker.radius < widest && greatest(-agreement) < -least_cosine)) return false;
    follow_axis(walker, nodes, leaves, root);
    for (std::size_t k = 0, lane = first; k < 2; ++k, lane += 8) {
        _mm256_store_ps(rays.t_max.data() + lane, walker.rays[k].t_max);
        _mm256_store_ps(reinterpret_cast<float*>(rays.primitive.data() + lane), walker.rays[k].found);
    }
    return true;
}

}  // namespace
}  // namespace filigree::avx2

namespace filigree {

bool WideBvh::traverse_as_beam(LocalRays<batch_size>& rays, std::size_t first) const {
    const auto through = [&](const auto* leaves) {
        return avx2::traverse_as_one(nodes_.data(), leaves, root_, widest_beam_, rays, first);
    };
    return rods_.empty() ? through(balls_.data()) : through(rods_.data());
}

}  // namespace filigree

#else

bool filigree::WideBvh::traverse_as_beam(LocalRays<batch_size>& /*rays*/, std::size_t /*first*/) const {
    return false;
}
#endif
