// Lambert's matt surface.
#pragma once

#include "renderer/materials/bsdf.hpp"
#include "renderer/sampling/warp.hpp"

namespace filigree {

struct Diffuse {
    static BsdfValue evaluate(const Incidence& at, const Vec3& in) {
        const double pdf = std::max(in.z(), 0.0) * (1 / pi);
        return {at.color * static_cast<float>(pdf), pdf};
    }
    static BsdfSample sample(const Incidence& at, const Vec2& u) {
        const Vec3 in = square_to_cosine(u);
        return {in, at.color, in.z() * (1 / pi)};
    }
};

}  // namespace filigree
