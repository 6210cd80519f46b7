// A rough or polished conductor, whose colour is its reflectance head on.
#pragma once

#include "renderer/materials/microfacet.hpp"

namespace filigree {

struct Metal {
    explicit Metal(const MaterialSettings& settings);

    Ggx ggx;
    AlbedoTable once;  ///< The light that leaves after meeting one facet.
};

}  // namespace filigree

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

FILIGREE_INLINE Float3 schlick(Float3 color, Float cosine) {
    return color + (square(square(1 - cosine)) * (1 - cosine)) * (grey(1) - color);
}

FILIGREE_INLINE BsdfValue evaluate(const Metal& metal, Incidence at, Float3 in) {
    if (metal.ggx.is_smooth()) return {grey(0), 0};
    const Float3 facet = unit(at.out + in);
    const Float once = reflection_pdf(metal.ggx, at.out, facet) * unshadowed(metal.ggx, at.out, in);
    const Float again = max(1 - albedo(metal.once, at.out.z), 0) * in.z * inverse_pi;
    return {select(in.z > 0, once * schlick(at.color, dot(in, facet)) + again * (at.color * at.color), grey(0)),
            select(in.z > 0, once + again, 0)};
}

FILIGREE_INLINE BsdfSample sample(const Metal& metal, Incidence at, Float2 u, Float choice) {
    const Float3 mirrored = reflected(at.out, sample_facet(metal.ggx, at.out, u));
    if (metal.ggx.is_smooth()) return {mirrored, schlick(at.color, at.out.z), certain};
    FreshNumbers numbers(u, choice);
    const Float3 in = select((mirrored.z > 0) & (choice < unshadowed(metal.ggx, at.out, mirrored)), mirrored,
                             square_to_cosine({numbers.next(), numbers.next()}));
    return sample_of(in, evaluate(metal, at, in));
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
