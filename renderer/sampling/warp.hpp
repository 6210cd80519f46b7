// Maps from the unit square to the shapes that light transport samples.
#pragma once

#include <algorithm>
#include <vector>

#include "primitives/base/random.hpp"
#include "primitives/simd/vector3.hpp"

namespace filigree {

inline constexpr double almost_one = 1 - 0x1p-53;

/// The kernel of this name, for one sample.
Vec3 square_to_cap(const Vec2& u, double height);

/// Samples an index from a range of running totals (an unnormalised CDF), and remaps `u` to [0, 1) for reuse.
template <class Iterator>
std::size_t pick(Iterator first, Iterator last, double& u) {
    const double target = u * *(last - 1);
    const Iterator found = std::upper_bound(first, last - 1, target);
    const double before = found == first ? 0 : *(found - 1);
    u = *found > before ? std::min((target - before) / (*found - before), almost_one) : 0.5;
    return static_cast<std::size_t>(found - first);
}

/// Shifts `u` modulo 1 by a hash of `choice`. After `pick` has rescaled `u` for reuse, stratified samples that
/// picked among equally likely choices would otherwise all have the same value.
inline double shifted_by(double u, std::size_t choice) {
    const double shifted = u + static_cast<double>(mix(choice) >> 11U) * 0x1p-53;
    return std::min(shifted < 1 ? shifted : shifted - 1, almost_one);
}

/// Veach's power heuristic: the MIS weight of a sample taken with density `own`.
inline double power_heuristic(double own, double other) {
    return 1 / (1 + square(other / own));
}

}  // namespace filigree

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

/// Shirley and Chiu's concentric map, which keeps strata compact.
template <class P>
FILIGREE_INLINE Vector2<P> square_to_disc(Vector2<P> u) {
    using T = typename P::Number;
    const P a = 2 * u.x - 1, b = 2 * u.y - 1;
    const auto wide = abs(a) > abs(b);
    const P radius = select(wide, a, b);
    const P angle = T(pi / 4) * select(wide, b, a) / select(equal(radius, 0), P(1), radius);
    // Within ±π/4 these Taylor series are as exact as a float, or with their last terms good to 1e-10.
    const P x = angle * angle;
    P sine = T(1.0 / 362880), cosine = T(1.0 / 40320);
    if constexpr (std::is_same_v<T, double>) {
        sine = sine + x * (-1.0 / 39916800);
        cosine = cosine + x * (-1.0 / 3628800);
    }
    sine = angle * (1 + x * (T(-1.0 / 6) + x * (T(1.0 / 120) + x * (T(-1.0 / 5040) + x * sine))));
    cosine = 1 + x * (T(-0.5) + x * (T(1.0 / 24) + x * (T(-1.0 / 720) + x * cosine)));
    return {radius * select(wide, cosine, sine), radius * select(wide, sine, cosine)};
}

/// Samples the hemisphere about Z with density cos θ / π.
FILIGREE_INLINE Float3 square_to_cosine(Float2 u) {
    const Float2 disc = square_to_disc(u);
    const Float radius = max(abs(2 * u.x - 1), abs(2 * u.y - 1));
    return {disc.x, disc.y, sqrt(max((1 - radius) * (1 + radius), 1e-12F))};
}

/// Uniform on the cap about Z whose height is 1 - cos θmax. The density is 1 / (2π height).
template <class P>
FILIGREE_INLINE Vector3<P> square_to_cap(Vector2<P> u, std::type_identity_t<P> height) {
    const Vector2<P> disc = square_to_disc(u);
    const P drop = height * (square(disc.x) + square(disc.y));
    const P scale = sqrt(max(height * (2 - drop), 0));
    return {scale * disc.x, scale * disc.y, 1 - drop};
}

/// power_heuristic(own, other) / own, computed with one division.
FILIGREE_INLINE Float power_heuristic_over_pdf(Float own, Float other) {
    return own / (square(own) + square(other));
}

/// The density of a direction that is the only one possible, as from a mirror or to a point light.
inline constexpr float certain = std::numeric_limits<float>::infinity();
inline constexpr float inverse_pi = std::numbers::inv_pi_v<float>;

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
