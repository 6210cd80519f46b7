// The GGX microfacet distribution, Fresnel's equations, and tables of single-scattering albedo.
#pragma once

#include "renderer/materials/bsdf.hpp"
#include "renderer/sampling/sampler.hpp"

namespace filigree {

struct Ggx {
    float alpha;

    /// A surface too smooth to evaluate becomes a perfect mirror, whose microfacet normals are all Z.
    explicit Ggx(double roughness)
        : alpha(square(roughness) < 1e-3 ? 0 : static_cast<float>(square(roughness))) {}
    bool is_smooth() const { return alpha == 0; }
};

/// A lobe's directional albedo, tabulated by the root of the cosine of the viewing angle. So the steps crowd
/// towards grazing, where the albedo changes fastest.
struct AlbedoTable {
    static constexpr int steps = 64;
    std::array<float, steps + 1> values{};
};

}  // namespace filigree

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

FILIGREE_INLINE Float albedo(const AlbedoTable& table, Float cosine) {
    return interpolated(table.values.data(), AlbedoTable::steps, sqrt(abs(cosine)));
}

FILIGREE_INLINE Float distribution(Ggx ggx, Float3 facet) {
    return square(ggx.alpha) * inverse_pi /
           square(square(facet.x) + square(facet.y) + square(ggx.alpha * facet.z));
}

/// Smith's Λ.
FILIGREE_INLINE Float lambda(Ggx ggx, Float3 v) {
    return 0.5F * (sqrt(1 + square(ggx.alpha) * (square(v.x) + square(v.y)) / (square(v.z) + 1e-30F)) - 1);
}

/// The share of the facets seen from `out` that `in` sees too, with Smith's height-correlated masking.
FILIGREE_INLINE Float unshadowed(Ggx ggx, Float3 out, Float3 in) {
    const Float seen = 1 + lambda(ggx, out);
    return seen / (seen + lambda(ggx, in));
}

/// The solid-angle density of `out` reflected about a normal from sample_facet.
FILIGREE_INLINE Float reflection_pdf(Ggx ggx, Float3 out, Float3 facet) {
    return distribution(ggx, facet) / (4 * out.z * (1 + lambda(ggx, out)));
}

/// Samples the distribution of normals visible from `out`, by Dupuy and Benyoub's spherical caps (2023).
FILIGREE_INLINE Float3 sample_facet(Ggx ggx, Float3 out, Float2 u) {
    if (ggx.is_smooth()) return {0, 0, 1};
    const Float3 stretched = unit(Float3{ggx.alpha * out.x, ggx.alpha * out.y, out.z});
    const Float3 half = square_to_cap(u, 1 + stretched.z) + stretched;
    return unit(Float3{ggx.alpha * half.x, ggx.alpha * half.y, max(half.z, 1e-12F)});
}

template <class P>
FILIGREE_INLINE Vector3<P> reflected(Vector3<P> out, Vector3<P> normal) {
    return (2 * dot(out, normal)) * normal - out;
}

/// `eta` is the far side's index over the near side's. The ray must not be totally reflected.
template <class P>
FILIGREE_INLINE Vector3<P> refracted(Vector3<P> out, Vector3<P> normal, std::type_identity_t<P> eta) {
    const P cosine = dot(out, normal), inverse = 1 / eta;
    const P far_cosine = sqrt(max(1 - (1 - square(cosine)) * square(inverse), 0));
    return (cosine * inverse - far_cosine) * normal - inverse * out;
}

/// The share of unpolarised light that a boundary reflects.
FILIGREE_INLINE Float fresnel(Float cosine, Float eta) {
    const Float g2 = square(eta) - 1 + square(cosine), g = sqrt(g2), tilted = square(eta) * cosine;
    return select(g2 > 0, 0.5F * (square((cosine - g) / (cosine + g)) + square((tilted - g) / (tilted + g))),
                  1);
}

/// Random numbers for resampling a direction that the microfacets shadow. Such light is not lost: it leaves
/// again diffusely, so a white surface gives every path a weight of 1. The numbers must be uncorrelated with
/// those that chose the first direction, and so are hashed from them.
class FreshNumbers {
public:
    FILIGREE_INLINE FreshNumbers(Float2 u, Float choice)
        : state_(mix32(mix32(bits_as<std::uint32_t>(u.x)) + bits_as<std::uint32_t>(choice))) {}

    FILIGREE_INLINE Float next() {
        state_ = state_ + Dimension::golden;
        return to_unit(mix32(state_));
    }

private:
    Uint state_;
};

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
