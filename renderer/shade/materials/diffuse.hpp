// Lambert's matt surface.
#pragma once

#include "renderer/shade/bsdf.hpp"
#include "renderer/shade/warp.hpp"

namespace filigree {

struct Diffuse {
    static Scattering evaluate(const Incidence& at, const Vec3& in) {
        const double density = std::max(in.z(), 0.0) * (1 / pi);
        return {at.color * static_cast<float>(density), density};
    }
    static Bounce sample(const Incidence& at, const Vec2& u) {
        const Vec3 in = square_to_cosine(u);
        return {in, at.color, in.z() * (1 / pi)};
    }
};

}  // namespace filigree
