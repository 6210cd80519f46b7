// The conventions that every material follows.
//
// Directions are unit vectors that point away from the surface, in a basis whose Z is the shading normal, and
// `Incidence::out`, towards the viewer, always has z > 0. A material offers
//   BsdfValue evaluate(const Incidence&, const Vec3& in)
//   BsdfSample sample(const Incidence&, const Vec2& u), with a third argument if it wants one more random
//   number
// Radiance is not rescaled by the index of refraction: the factors cancel on a path that enters and leaves.
#pragma once

#include "renderer/materials/material_settings.hpp"

namespace filigree {

struct Incidence {
    Vec3 out;
    Color color;
    bool inside = false;  ///< Whether `out` lies within the material.
};

/// A BSDF evaluated for a pair of directions. Specular (delta) lobes contribute nothing to it.
struct BsdfValue {
    Color value = Color::Zero();  ///< The BSDF times |cos θ|.
    double pdf = 0;               ///< The solid-angle density with which `sample` gives this direction.
};

struct BsdfSample {
    Vec3 in = Vec3::UnitZ();
    Color weight = Color::Zero();  ///< BSDF × |cos θ| / pdf. Zero ends the path.
    double pdf = 0;                ///< Infinite for a mirror-like lobe.

    BsdfSample() = default;
    /// The vectors are assigned in the body because Eigen assigns by components, whereas it copy-constructs as
    /// a block, which stops a loop from being vectorised.
    BsdfSample(const Vec3& direction, const Color& factor, double chance) : pdf(chance) {
        in = direction;
        weight = factor;
    }
};

inline BsdfSample sample_of(const Vec3& in, const BsdfValue& bsdf) {
    const bool possible = bsdf.pdf > 0;
    return {in, bsdf.value * static_cast<float>(possible ? 1 / bsdf.pdf : 0), bsdf.pdf};
}

}  // namespace filigree
