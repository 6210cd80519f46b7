// Clear or rough glass, after Walter et al. (2007). Its colour is the transmittance through two of its faces.
#pragma once

#include "renderer/materials/microfacet.hpp"

namespace filigree {

struct Glass {
    /// The index of refraction is relative to the medium outside. An index of 1 bends no ray, so the roughness
    /// is then ignored.
    explicit Glass(const MaterialSettings& settings);

    /// The single-scattering albedos of reflection and of transmission, for light that arrives on one side.
    struct Side {
        AlbedoTable back, through;
    };

    Ggx ggx;
    double ior;
    Side entering, leaving;
};

}  // namespace filigree

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

/// The far side's index over the near side's.
template <class P>
FILIGREE_INLINE P eta_at(const Glass& glass, Bool inside) {
    using T = typename P::Number;
    return select(inside, P(static_cast<T>(1 / glass.ior)), static_cast<T>(glass.ior));
}

FILIGREE_INLINE Float3 tint(Incidence at, Bool reflects) {
    return select(reflects, grey(1), {sqrt(at.color.x), sqrt(at.color.y), sqrt(at.color.z)});
}

struct ShadowedLight {
    Float lost;  ///< The share of the light that single scattering loses to microfacet shadowing.
    Float back;  ///< The fraction of that share which is given back as reflection rather than transmission.
};

FILIGREE_INLINE ShadowedLight shadowed(const Glass& glass, Incidence at) {
    const Float back =
        select(at.inside, albedo(glass.leaving.back, at.out.z), albedo(glass.entering.back, at.out.z));
    const Float kept = back + select(at.inside, albedo(glass.leaving.through, at.out.z),
                                     albedo(glass.entering.through, at.out.z));
    return {max(1 - kept, 0), back / kept};
}

FILIGREE_INLINE Float scattered_once(const Glass& glass, Incidence at, Float3 in) {
    const auto eta = eta_at<Float>(glass, at.inside);
    const Bool reflects = in.z > 0;
    const Float3 half = unit(at.out + select(reflects, Float(1), eta) * in);
    const Float3 facet = select(half.z < 0, -half, half);
    const Float out_cosine = dot(at.out, facet), in_cosine = dot(in, facet),
                reflectance = fresnel(out_cosine, eta);
    const Float bent = -4 * (1 - reflectance) * out_cosine * in_cosine / square(in_cosine + out_cosine / eta);
    const Float pdf = reflection_pdf(glass.ggx, at.out, facet) * select(reflects, reflectance, bent);
    return select((out_cosine > 0) & (in_cosine * in.z > 0), pdf * unshadowed(glass.ggx, at.out, in), 0);
}

FILIGREE_INLINE BsdfValue evaluate_rough(const Glass& glass, Incidence at, Float3 in, ShadowedLight again) {
    const Bool reflects = in.z > 0;
    const Float pdf = scattered_once(glass, at, in) +
                      again.lost * select(reflects, again.back, 1 - again.back) * abs(in.z) * inverse_pi;
    return {pdf * tint(at, reflects), pdf};
}

FILIGREE_INLINE BsdfValue evaluate(const Glass& glass, Incidence at, Float3 in) {
    if (glass.ggx.is_smooth()) return {grey(0), 0};
    return evaluate_rough(glass, at, in, shadowed(glass, at));
}

FILIGREE_INLINE BsdfSample sample(const Glass& glass, Incidence at, Float2 u, Float choice) {
    const auto eta = eta_at<Float>(glass, at.inside);
    const Float3 facet = sample_facet(glass.ggx, at.out, u);
    const Bool reflects = choice < fresnel(dot(at.out, facet), eta);
    const Float3 once = select(reflects, reflected(at.out, facet), refracted(at.out, facet, eta));
    if (glass.ggx.is_smooth()) return {once, tint(at, reflects), certain};
    FreshNumbers numbers(u, choice);
    const ShadowedLight again = shadowed(glass, at);
    const Bool is_shadowed =
        (reflects ^ (once.z > 0)) | (numbers.next() >= unshadowed(glass.ggx, at.out, once));
    const Float3 spread = square_to_cosine({numbers.next(), numbers.next()});
    const Float3 in = select(is_shadowed, select(numbers.next() < again.back, spread, -spread), once);
    return sample_of(in, evaluate_rough(glass, at, in, again));
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
