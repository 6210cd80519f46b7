// Lambert's matt surface.
#pragma once

#include "renderer/materials/bsdf.hpp"

namespace filigree {

struct Diffuse {};

}  // namespace filigree

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

FILIGREE_INLINE BsdfValue evaluate(const Diffuse& /*material*/, Incidence at, Float3 in) {
    const Float pdf = max(in.z, 0) * inverse_pi;
    return {pdf * at.color, pdf};
}

FILIGREE_INLINE BsdfSample sample(const Diffuse& /*material*/, Incidence at, Float2 u, Float /*choice*/) {
    const Float3 in = square_to_cosine(u);
    return {in, at.color, in.z * inverse_pi};
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
