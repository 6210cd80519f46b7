// The two forms in which a LimitTraversal keeps a stretched piece's matrix, in AVX2.
#pragma once

#include "primitives/base/algebra.hpp"
#include "renderer/accel/avx2.hpp"

#ifdef FILIGREE_AVX2
namespace filigree::avx2 {

FILIGREE_AVX2_INLINE double dot(const double* a, const double* b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

FILIGREE_AVX2_INLINE Points8 all_of(const double* v) {
    return {all(static_cast<float>(v[0])), all(static_cast<float>(v[1])), all(static_cast<float>(v[2]))};
}

struct NormBounds {
    double least, most;
};

/// A general 3 × 3 matrix, as three columns that are each padded with a 0.
struct Columns {
    __m256d x, y, z;

    FILIGREE_AVX2_INLINE static Columns identity() {
        return {_mm256_setr_pd(1, 0, 0, 0), _mm256_setr_pd(0, 1, 0, 0), _mm256_setr_pd(0, 0, 1, 0)};
    }
    FILIGREE_AVX2_INLINE static double row_times(const Mat3& m, int i, const double* v) {
        const double row[3]{m(i, 0), m(i, 1), m(i, 2)};
        return dot(row, v);
    }

    FILIGREE_AVX2_INLINE __m256d times(const double* v) const { return x * v[0] + y * v[1] + z * v[2]; }
    FILIGREE_AVX2_INLINE Columns times(const Mat3& m) const {
        return {times(m.data()), times(m.data() + 3), times(m.data() + 6)};
    }
    FILIGREE_AVX2_INLINE Points8 times(const Points8& v) const {
        const auto column = [](const __m256d& values) { return reinterpret_cast<const double*>(&values); };
        const Points8 first = all_of(column(x));
        return moved(moved({first.x * v.x, first.y * v.x, first.z * v.x}, v.y, all_of(column(y))), v.z,
                     all_of(column(z)));
    }
    FILIGREE_AVX2_INLINE Columns scaled(double factor) const { return {x * factor, y * factor, z * factor}; }

    /// Bounds on the spectral norm: the longest column's length from below, and Gershgorin's bound from above.
    FILIGREE_AVX2_INLINE NormBounds norm() const {
        const __m256d lengths = sums(x * x, y * y, z * z);
        const __m256d across = _mm256_andnot_pd(_mm256_set1_pd(-0.0), sums(y * z, z * x, x * y));
        const __m256d rows =
            lengths + _mm256_permute4x64_pd(across, 0xC9) + _mm256_permute4x64_pd(across, 0xD2);
        return {__builtin_sqrt(std::max(std::max(lengths[0], lengths[1]), lengths[2])),
                __builtin_sqrt(std::max(std::max(rows[0], rows[1]), rows[2]))};
    }

    /// The lengths of the rows of the inverse matrix, rounded up. Those rows are the columns' cross products
    /// over the determinant.
    FILIGREE_AVX2_INLINE __m128 rows_of_inverse() const {
        const __m256d a = cross(y, z), b = cross(z, x), c = cross(x, y), volume = a * x;
        const __m128 squares = _mm256_cvtpd_ps(sums(a * a, b * b, c * c));
        const auto determinant = static_cast<float>(__builtin_fabs(volume[0] + volume[1] + volume[2]));
        return _mm_sqrt_ps(squares) * (1.0001F / determinant);
    }

private:
    FILIGREE_AVX2_INLINE static __m256d sums(__m256d a, __m256d b, __m256d c) {
        const __m256d first = _mm256_hadd_pd(a, b), second = _mm256_hadd_pd(c, c);
        return _mm256_blend_pd(first, second, 0xC) + _mm256_permute2f128_pd(first, second, 0x21);
    }
    FILIGREE_AVX2_INLINE static __m256d cross(__m256d a, __m256d b) {
        return _mm256_permute4x64_pd(a * _mm256_permute4x64_pd(b, 0xC9) - _mm256_permute4x64_pd(a, 0xC9) * b,
                                     0xC9);
    }
};

/// A diagonal matrix with the interface of Columns, for maps that only scale along the axes, as those of
/// Bedford and McMullen's sponges do. It reads only the diagonal of a Mat3.
struct Diagonal {
    double x, y, z;

    FILIGREE_AVX2_INLINE static Diagonal identity() { return {1, 1, 1}; }
    FILIGREE_AVX2_INLINE static double row_times(const Mat3& m, int i, const double* v) {
        return m(i, i) * v[i];
    }

    FILIGREE_AVX2_INLINE std::array<double, 3> times(const double* v) const {
        return {x * v[0], y * v[1], z * v[2]};
    }
    FILIGREE_AVX2_INLINE Diagonal times(const Mat3& m) const { return {x * m(0, 0), y * m(1, 1), z * m(2, 2)}; }
    FILIGREE_AVX2_INLINE Points8 times(const Points8& v) const {
        return {v.x * static_cast<float>(x), v.y * static_cast<float>(y), v.z * static_cast<float>(z)};
    }
    FILIGREE_AVX2_INLINE Diagonal scaled(double factor) const { return {x * factor, y * factor, z * factor}; }

    FILIGREE_AVX2_INLINE NormBounds norm() const {
        const double exact = std::max(std::max(__builtin_fabs(x), __builtin_fabs(y)), __builtin_fabs(z));
        return {exact, exact};
    }

    FILIGREE_AVX2_INLINE __m128 rows_of_inverse() const {
        return 1.0001F / _mm_andnot_ps(_mm_set1_ps(-0.0F), _mm256_cvtpd_ps(_mm256_setr_pd(x, y, z, 1)));
    }
};

}  // namespace filigree::avx2
#endif
