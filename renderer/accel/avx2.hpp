// Helpers shared by the traversals that are written in AVX2, which may run only where has_avx2() is true.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>

#include <array>
#include <cstdint>

#include "renderer/accel/batch.hpp"

#define FILIGREE_AVX2 __attribute__((target("avx2,fma,popcnt,bmi,bmi2")))
#define FILIGREE_AVX2_INLINE FILIGREE_AVX2 __attribute__((always_inline)) inline

namespace filigree::avx2 {

FILIGREE_AVX2_INLINE __m256 all(float value) {
    return _mm256_set1_ps(value);
}
FILIGREE_AVX2_INLINE __m256 load(const std::array<float, 8>& values) {
    return _mm256_load_ps(values.data());
}
/// Unpacks eight 4-bit lane numbers into a permutation. Only the low three bits of each element are meaningful.
FILIGREE_AVX2_INLINE __m256i unpacked(std::uint32_t lanes) {
    return _mm256_srlv_epi32(_mm256_set1_epi32(static_cast<int>(lanes)),
                             _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28));
}
/// The permutation that moves the lanes whose bits are set in `mask` to the front, in order.
FILIGREE_AVX2_INLINE __m256i packing(unsigned mask) {
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(&set_bits[mask])));
}
FILIGREE_AVX2_INLINE __m256i load(const std::int32_t* values) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(values));
}
FILIGREE_AVX2_INLINE void store(std::int32_t* to, __m256i values) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), values);
}
FILIGREE_AVX2_INLINE __m256i bits(__m256 values) {
    return _mm256_castps_si256(values);
}
FILIGREE_AVX2_INLINE unsigned signs(__m256i values) {
    return static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(values)));
}

struct Points8 {
    __m256 x, y, z;
};

FILIGREE_AVX2_INLINE Points8 all(const std::array<float, 3>& v) {
    return {all(v[0]), all(v[1]), all(v[2])};
}
FILIGREE_AVX2_INLINE Points8 operator-(const Points8& a, const Points8& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}
FILIGREE_AVX2_INLINE __m256 dot(const Points8& a, const Points8& b) {
    return _mm256_fmadd_ps(a.x, b.x, _mm256_fmadd_ps(a.y, b.y, a.z * b.z));
}
FILIGREE_AVX2_INLINE Points8 moved(const Points8& from, __m256 distance, const Points8& along) {
    return {_mm256_fmadd_ps(distance, along.x, from.x), _mm256_fmadd_ps(distance, along.y, from.y),
            _mm256_fmadd_ps(distance, along.z, from.z)};
}
/// The distances at which a ray enters and leaves eight balls, whose centres are relative to the ray's origin.
/// Both are NaN for a miss.
FILIGREE_AVX2_INLINE void cross_balls(const Points8& centres, const Points8& direction, __m256 radius_squared,
                                      __m256& enter, __m256& leave) {
    const __m256 along = dot(centres, direction);
    const Points8 aside = moved(centres, -along, direction);
    const __m256 half = _mm256_sqrt_ps(radius_squared - dot(aside, aside));
    enter = along - half;
    leave = along + half;
}

/// The hit distances to eight balls, whose centres are relative to the ray's origin. A ray that starts inside a
/// ball hits its far wall. A miss is negative or NaN.
FILIGREE_AVX2_INLINE __m256 distances(const Points8& centres, __m256 radius_squared, const Points8& direction) {
    __m256 enter, leave;
    cross_balls(centres, direction, radius_squared, enter, leave);
    return _mm256_blendv_ps(enter, leave, enter);
}

/// The hit distances to eight rods (capsules), whose starts are relative to the ray's origin. Each rod is
/// tested as the ball around the point of its axis that is nearest to the ray. That decides hit or miss
/// exactly, but may overestimate the distance. A miss is negative or NaN.
FILIGREE_AVX2_INLINE __m256 distances(const Points8& start, const Points8& axis, __m256 length,
                                      __m256 radius_squared, const Points8& direction) {
    const __m256 cosine = dot(axis, direction), ahead = dot(start, direction), behind = -dot(start, axis);
    const __m256 zero = _mm256_setzero_ps();
    // Work with the components perpendicular to the ray, so that a distant or nearly parallel rod loses no
    // precision.
    const Points8 slant = moved(axis, -cosine, direction);
    const __m256 to_line = -dot(moved(start, -ahead, direction), slant) / (dot(slant, slant) + all(1e-20F));
    // If the closest approach lies behind the ray's origin, use the point of the axis nearest to that origin.
    const __m256 beside = _mm256_fmadd_ps(_mm256_min_ps(_mm256_max_ps(to_line, zero), length), cosine, ahead);
    const __m256 place = _mm256_min_ps(_mm256_max_ps(_mm256_blendv_ps(to_line, behind, beside), zero), length);
    __m256 enter, leave;
    cross_balls(moved(start, place, axis), direction, radius_squared, enter, leave);
    return _mm256_blendv_ps(_mm256_max_ps(zero, enter), leave, leave);
}

}  // namespace filigree::avx2
#endif
