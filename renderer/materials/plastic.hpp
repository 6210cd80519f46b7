// A clear coat over a matt base, which gets exactly the light that the coat does not reflect.
#pragma once

#include "renderer/materials/microfacet.hpp"

namespace filigree {

struct Plastic {
    explicit Plastic(const MaterialSettings& settings);

    Ggx ggx;
    float ior;
    AlbedoTable coat;
    float base_scale;
};

}  // namespace filigree

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

/// The chance with which the coat is sampled, where it reflects the share `coat`.
FILIGREE_INLINE Float coat_chance(Incidence at, Float coat) {
    return coat / (coat + (1 - coat) * mean_of(at.color) + 1e-12F);
}

FILIGREE_INLINE BsdfValue evaluate(const Plastic& plastic, Incidence at, Float3 in) {
    const Float cosine = max(in.z, 0), coat = albedo(plastic.coat, at.out.z), chance = coat_chance(at, coat);
    // Kelemen and Szirmay-Kalos's base (2001): reciprocal, and with the coat it adds up to 1 for white.
    const Float base = (1 - coat) * (1 - albedo(plastic.coat, in.z)) * plastic.base_scale * cosine;
    const BsdfValue matt{base * at.color, (1 - chance) * cosine * inverse_pi};
    if (plastic.ggx.is_smooth()) return matt;
    const Float3 facet = unit(at.out + in);
    const Float pdf = reflection_pdf(plastic.ggx, at.out, facet);
    const Float gloss = fresnel(dot(in, facet), plastic.ior) * pdf * unshadowed(plastic.ggx, at.out, in);
    return {matt.value + grey(select(in.z > 0, gloss, 0)), matt.pdf + select(in.z > 0, chance * pdf, 0)};
}

FILIGREE_INLINE BsdfSample sample(const Plastic& plastic, Incidence at, Float2 u, Float /*choice*/) {
    const Float coat = albedo(plastic.coat, at.out.z), chance = coat_chance(at, coat);
    const Bool off_coat = u.x < chance;
    const Float2 rest{select(off_coat, u.x, u.x - chance) / select(off_coat, chance, 1 - chance), u.y};
    const Float3 in =
        select(off_coat, reflected(at.out, sample_facet(plastic.ggx, at.out, rest)), square_to_cosine(rest));
    const BsdfSample spread = sample_of(in, evaluate(plastic, at, in));
    if (!plastic.ggx.is_smooth()) return spread;
    return {in, select(off_coat, grey(coat / chance), spread.weight),
            select(off_coat, Float(certain), spread.pdf)};
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
