// The table of materials. bsdf.hpp states what each offers.
#pragma once

#include <variant>

#include "renderer/materials/diffuse.hpp"
#include "renderer/materials/glass.hpp"
#include "renderer/materials/metal.hpp"
#include "renderer/materials/plastic.hpp"

namespace filigree {

/// An emitter's material. It emits uniformly on every side, and reflects nothing.
struct Emissive {
    static BsdfValue evaluate(const Incidence& /*at*/, const Vec3& /*in*/) { return {}; }
    static BsdfSample sample(const Incidence& /*at*/, const Vec2& /*u*/) { return {}; }
};

using Material = std::variant<Diffuse, Plastic, Metal, Glass, Emissive>;

inline Material make_material(const MaterialSettings& settings) {
    switch (settings.type) {
        case MaterialType::plastic:
            return Plastic(settings);
        case MaterialType::metal:
            return Metal(settings);
        case MaterialType::glass:
            return Glass(settings);
        case MaterialType::emissive:
            return Emissive();
        case MaterialType::diffuse:
            break;
    }
    return Diffuse();
}

/// Samples any material. `choose()` gives one more random number, to those that ask for it.
template <class Kind, class Choose>
BsdfSample sample_material(const Kind& material, const Incidence& at, const Vec2& u, const Choose& choose) {
    if constexpr (requires { material.sample(at, u); }) {
        return material.sample(at, u);
    } else {
        return material.sample(at, u, choose());
    }
}

}  // namespace filigree
