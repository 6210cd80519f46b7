// Maps from the unit square to the shapes that light transport samples.
#pragma once

#include <algorithm>
#include <vector>

#include "primitives/base/algebra.hpp"
#include "primitives/base/random.hpp"

namespace filigree {

inline constexpr double almost_one = 1 - 0x1p-53;

/// Shirley and Chiu's concentric map, which keeps strata compact.
inline Vec2 square_to_disc(const Vec2& u) {
    const double a = 2 * u.x() - 1;
    const double b = 2 * u.y() - 1;
    const bool wide = std::abs(a) > std::abs(b);
    const double radius = wide ? a : b;
    const double angle = pi / 4 * (wide ? b : a) / (radius != 0 ? radius : 1);
    // Within ±π/4 these Taylor series are good to 1e-10, and are much faster than the library.
    const double x = angle * angle;
    const double sine =
        angle *
        (1 + x * (-1.0 / 6 + x * (1.0 / 120 + x * (-1.0 / 5040 + x * (1.0 / 362880 + x * (-1.0 / 39916800))))));
    const double cosine =
        1 + x * (-0.5 + x * (1.0 / 24 + x * (-1.0 / 720 + x * (1.0 / 40320 + x * (-1.0 / 3628800)))));
    return {radius * (wide ? cosine : sine), radius * (wide ? sine : cosine)};
}

/// Samples the hemisphere about Z with density cos θ / π.
inline Vec3 square_to_cosine(const Vec2& u) {
    const Vec2 disc = square_to_disc(u);
    return {disc.x(), disc.y(), std::sqrt(std::max(1 - disc.squaredNorm(), 1e-20))};
}

/// Uniform on the cap about Z whose height is 1 - cos θmax. The density is 1 / (2π height).
inline Vec3 square_to_cap(const Vec2& u, double height) {
    const Vec2 disc = square_to_disc(u);
    const double drop = height * disc.squaredNorm();
    const double scale = std::sqrt(std::max(height * (2 - drop), 0.0));
    return {scale * disc.x(), scale * disc.y(), 1 - drop};
}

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

/// power_heuristic(own, other) / own, computed with one division.
inline double power_heuristic_over_pdf(double own, double other) {
    return own / (square(own) + square(other));
}

}  // namespace filigree
