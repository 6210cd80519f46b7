// A clear coat over a matt base, which gets exactly the light that the coat does not reflect.
#pragma once

#include "renderer/shade/bsdf.hpp"
#include "renderer/shade/microfacet.hpp"

namespace filigree {

class Plastic {
public:
    explicit Plastic(const MaterialSettings& settings)
        : ggx_(settings.roughness),
          ior_(settings.ior),
          coat_(ggx_,
                [this](const Vec3& out, const Vec3& facet) {
                    const Vec3 in = reflected(out, facet);
                    return in.z() > 0 ? fresnel(out.dot(facet), ior_) *
                                            (ggx_.is_smooth() ? 1 : ggx_.unshadowed(out, in))
                                      : 0;
                }),
          base_scale_(1 / (pi * (1 - coat_.mean()))) {}

    Scattering evaluate(const Incidence& at, const Vec3& in) const {
        if (in.z() <= 0) return {};
        const double coat = coat_(at.out.z());
        const double chance = coat_chance(at, coat);
        // Kelemen and Szirmay-Kalos's base (2001): reciprocal, and with the coat it adds up to 1 for white.
        Scattering result{
            at.color * static_cast<float>((1 - coat) * (1 - coat_(in.z())) * base_scale_ * in.z()),
            (1 - chance) * in.z() / pi};
        if (ggx_.is_smooth()) return result;
        const Vec3 facet = (at.out + in).normalized();
        const double density = ggx_.reflection_density(at.out, facet);
        result.value +=
            static_cast<float>(fresnel(in.dot(facet), ior_) * density * ggx_.unshadowed(at.out, in));
        result.density += chance * density;
        return result;
    }

    Bounce sample(const Incidence& at, const Vec2& u) const {
        const double coat = coat_(at.out.z());
        const double chance = coat_chance(at, coat);
        if (u.x() < chance && ggx_.is_smooth())
            return {reflected(at.out, Vec3::UnitZ()), Color::Constant(static_cast<float>(coat / chance)),
                    infinity};
        const Vec3 in = u.x() < chance ? reflected(at.out, ggx_.sample_facet(at.out, {u.x() / chance, u.y()}))
                                       : square_to_cosine({(u.x() - chance) / (1 - chance), u.y()});
        return bounce_of(in, evaluate(at, in));
    }

private:
    static double coat_chance(const Incidence& at, double coat) {
        return coat / (coat + (1 - coat) * at.color.mean() + 1e-12);
    }

    Ggx ggx_;
    double ior_;
    AlbedoTable coat_;
    double base_scale_;
};

}  // namespace filigree
