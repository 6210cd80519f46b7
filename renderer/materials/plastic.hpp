// A clear coat over a matt base, which gets exactly the light that the coat does not reflect.
#pragma once

#include "renderer/materials/bsdf.hpp"
#include "renderer/materials/microfacet.hpp"

namespace filigree {

class Plastic {
public:
    explicit Plastic(const MaterialSettings& settings)
        : ggx_(settings.roughness),
          ior_(settings.ior),
          mirror_(ggx_.is_smooth() ? 1 : 0),
          coat_(ggx_,
                [this](const Vec3& out, const Vec3& facet) {
                    const Vec3 in = reflected(out, facet);
                    return in.z() > 0 ? fresnel(out.dot(facet), ior_) *
                                            (ggx_.is_smooth() ? 1 : ggx_.unshadowed(out, in))
                                      : 0;
                }),
          base_scale_(1 / (pi * (1 - coat_.mean()))) {}

    BsdfValue evaluate(const Incidence& at, const Vec3& in) const {
        const double cosine = std::max(in.z(), 0.0);
        const double coat = coat_(at.out.z());
        const double chance = coat_chance(at, coat);
        // Kelemen and Szirmay-Kalos's base (2001): reciprocal, and with the coat it adds up to 1 for white.
        const double base = (1 - coat) * (1 - coat_(in.z())) * base_scale_ * cosine;
        const bool glossy = cosine * (1 - mirror_) > 0;
        const Vec3 facet = unit(at.out + in);
        const double pdf = glossy ? ggx_.reflection_pdf(at.out, facet) : 0;
        const double gloss = glossy ? fresnel(in.dot(facet), ior_) * pdf * ggx_.unshadowed(at.out, in) : 0;
        return {at.color * static_cast<float>(base) + static_cast<float>(gloss),
                (1 - chance) * cosine * (1 / pi) + chance * pdf};
    }

    BsdfSample sample(const Incidence& at, const Vec2& u) const {
        const double coat = coat_(at.out.z());
        const double chance = coat_chance(at, coat);
        const bool off_coat = u.x() < chance;
        const Vec2 rest((off_coat ? u.x() : u.x() - chance) / (off_coat ? chance : 1 - chance), u.y());
        const Vec3 facet = ggx_.sample_facet(at.out, rest);
        const Vec3 in = either(off_coat, reflected(at.out, facet), square_to_cosine(rest));
        const BsdfSample spread = sample_of(in, evaluate(at, in));
        const bool mirrored = u.x() < chance * mirror_;
        const auto mirror = static_cast<float>(coat / chance);
        return {in, either(mirrored, Color(mirror, mirror, mirror), spread.weight),
                mirrored ? infinity : spread.pdf};
    }

private:
    static double coat_chance(const Incidence& at, double coat) {
        return coat / (coat + (1 - coat) * at.color.mean() + 1e-12);
    }

    Ggx ggx_;
    double ior_;
    // 1 if the coat is smooth, and otherwise 0. A factor can be vectorised where a flag cannot.
    double mirror_;
    AlbedoTable coat_;
    double base_scale_;
};

}  // namespace filigree
