// The GGX microfacet distribution, Fresnel's equations, and tables of single-scattering albedo.
#pragma once

#include <array>
#include <bit>
#include <functional>

#include "primitives/base/random.hpp"
#include "renderer/sampling/warp.hpp"

namespace filigree {

class Ggx {
public:
    /// A surface too smooth to evaluate becomes a perfect mirror, whose microfacet normals are all Z.
    explicit Ggx(double roughness) : alpha_(square(roughness) < 1e-3 ? 0 : square(roughness)) {}

    bool is_smooth() const { return alpha_ == 0; }

    double distribution(const Vec3& facet) const {
        return square(alpha_) /
               (pi * square(square(facet.x()) + square(facet.y()) + square(alpha_ * facet.z())));
    }
    /// The share of the facets seen from `out` that `in` sees too, with Smith's height-correlated masking.
    double unshadowed(const Vec3& out, const Vec3& in) const {
        return (1 + lambda(out)) / (1 + lambda(out) + lambda(in));
    }
    /// The density of sample_facet.
    double facet_pdf(const Vec3& out, const Vec3& facet) const {
        return distribution(facet) * std::max(out.dot(facet), 0.0) / (out.z() * (1 + lambda(out)));
    }
    /// The solid-angle density of `out` reflected about a normal from sample_facet.
    double reflection_pdf(const Vec3& out, const Vec3& facet) const {
        return distribution(facet) / (4 * out.z() * (1 + lambda(out)));
    }

    /// Samples the distribution of normals visible from `out`, by Dupuy and Benyoub's spherical caps (2023).
    Vec3 sample_facet(const Vec3& out, const Vec2& u) const {
        const Vec3 stretched = unit({alpha_ * out.x(), alpha_ * out.y(), out.z()});
        const Vec3 half = square_to_cap(u, 1 + stretched.z()) + stretched;
        return unit({alpha_ * half.x(), alpha_ * half.y(), std::max(half.z(), 1e-12)});
    }

private:
    double lambda(const Vec3& v) const {
        return (std::sqrt(1 + square(alpha_) * (square(v.x()) + square(v.y())) / square(v.z())) - 1) / 2;
    }

    double alpha_;
};

inline Vec3 reflected(const Vec3& out, const Vec3& normal) {
    return 2 * out.dot(normal) * normal - out;
}

/// `eta` is the far side's index over the near side's. The ray must not be totally reflected.
inline Vec3 refracted(const Vec3& out, const Vec3& normal, double eta) {
    const double cosine = out.dot(normal);
    const double far_cosine = std::sqrt(std::max(1 - (1 - square(cosine)) / square(eta), 0.0));
    return (cosine / eta - far_cosine) * normal - out / eta;
}

/// The share of unpolarised light that a boundary reflects.
inline double fresnel(double cosine, double eta) {
    const double g2 = square(eta) - 1 + square(cosine);
    if (g2 <= 0) return 1;
    const double g = std::sqrt(g2);
    return (square((cosine - g) / (cosine + g)) +
            square((square(eta) * cosine - g) / (square(eta) * cosine + g))) /
           2;
}

/// Random numbers for resampling a direction that the microfacets shadow. Such light is not lost: it leaves
/// again diffusely, so a white surface gives every path a weight of exactly 1. The numbers must be uncorrelated
/// with those that chose the first direction, and so are hashed from them.
inline Random decorrelated_numbers(const Vec2& u, double choice) {
    return Random(mix(std::bit_cast<std::uint64_t>(u.x()), std::bit_cast<std::uint64_t>(choice)));
}

/// A lobe's directional albedo, tabulated by the cosine of the viewing angle.
class AlbedoTable {
public:
    /// `kept(out, facet)` is the share of the light that leaves after meeting that facet.
    AlbedoTable(const Ggx& ggx, const std::function<double(const Vec3&, const Vec3&)>& kept);

    double operator()(double cosine) const {
        // With std::min's arguments in this order, a NaN cosine gives 1.
        const double place = std::sqrt(std::min(1.0, std::abs(cosine))) * steps;
        const int below = std::min(static_cast<int>(place), steps - 1);
        return values_[below] + (place - below) * (values_[below + 1] - values_[below]);
    }
    /// The albedo's cosine-weighted mean over the hemisphere.
    double mean() const;

private:
    static constexpr int steps = 64;
    std::array<double, steps + 1> values_{};
};

}  // namespace filigree
