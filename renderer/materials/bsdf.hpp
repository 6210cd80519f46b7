// The conventions that every material follows.
//
// Directions are unit vectors that point away from the surface, in a basis whose Z is the shading normal, and
// `Incidence::out`, towards the viewer, always has z > 0. A material is a struct of its parameters, and offers
//   BsdfValue evaluate(const Material&, Incidence, Float3 in)
//   BsdfSample sample(const Material&, Incidence, Float2 u, Float choice)
// for a pack of surfaces. Radiance is not rescaled by the index of refraction: the factors cancel on a path
// that enters and leaves.
#pragma once

#include "renderer/materials/material_settings.hpp"
#include "renderer/sampling/warp.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

struct Incidence {
    Float3 out;
    Float3 color;
    Bool inside;  ///< Whether `out` lies within the material.
};

/// A BSDF evaluated for a pair of directions. Specular (delta) lobes contribute nothing to it.
struct BsdfValue {
    Float3 value;  ///< The BSDF times |cos θ|.
    Float pdf;     ///< The solid-angle density with which `sample` gives this direction.
};

struct BsdfSample {
    Float3 in;
    Float3 weight;  ///< BSDF × |cos θ| / pdf. Zero ends the path.
    Float pdf;      ///< It is `certain` for a specular lobe.
};

FILIGREE_INLINE Float3 grey(Float level) {
    return {level, level, level};
}

FILIGREE_INLINE Float luminance(Float3 color) {
    return dot(color, splat<Float>(luminance_weights));
}

FILIGREE_INLINE BsdfSample sample_of(Float3 in, BsdfValue bsdf) {
    return {in, select(bsdf.pdf > 0, (1 / bsdf.pdf) * bsdf.value, grey(0)), bsdf.pdf};
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
