// Clear or rough glass, after Walter et al. (2007). Its colour is what passes through two of its faces.
#pragma once

#include "renderer/shade/bsdf.hpp"
#include "renderer/shade/microfacet.hpp"

namespace filigree {

class Glass {
public:
    /// An index of 1 bends no ray, however rough the surface.
    explicit Glass(const MaterialSettings& settings)
        : ggx_(settings.ior < 1.001 ? 0 : settings.roughness),
          ior_(settings.ior),
          entering_(albedo(ior_)),
          leaving_(albedo(1 / ior_)) {}

    Scattering evaluate(const Incidence& at, const Vec3& in) const {
        if (ggx_.is_smooth() || in.z() == 0) return {};
        const double eta = eta_at(at);
        const bool reflects = in.z() > 0;
        Vec3 facet = (at.out + (reflects ? 1 : eta) * in).normalized();
        if (facet.z() < 0) facet = -facet;
        const double out_cosine = at.out.dot(facet);
        const double in_cosine = in.dot(facet);
        if (out_cosine <= 0 || in_cosine * in.z() <= 0) return {};
        const double reflectance = fresnel(out_cosine, eta);
        const double density = reflects ? reflectance * ggx_.reflection_density(at.out, facet)
                                        : (1 - reflectance) * ggx_.facet_density(at.out, facet) * -in_cosine /
                                              square(in_cosine + out_cosine / eta);
        // Dividing by the albedo gives back what the facets shadow (Turquin, 2019).
        const double kept = ggx_.unshadowed(at.out, in) / (at.inside ? leaving_ : entering_)(at.out.z());
        return {(reflects ? Color::Ones() : Color(at.color.sqrt())) * static_cast<float>(density * kept),
                density};
    }

    Bounce sample(const Incidence& at, const Vec2& u, double choice) const {
        const double eta = eta_at(at);
        const Vec3 facet = ggx_.is_smooth() ? Vec3::UnitZ() : ggx_.sample_facet(at.out, u);
        const bool reflects = choice < fresnel(at.out.dot(facet), eta);
        const Vec3 in = reflects ? reflected(at.out, facet) : refracted(at.out, facet, eta);
        if (ggx_.is_smooth()) return {in, reflects ? Color::Ones() : Color(at.color.sqrt()), infinity};
        return reflects == (in.z() > 0) ? bounce_of(in, evaluate(at, in)) : Bounce();
    }

private:
    double eta_at(const Incidence& at) const { return at.inside ? 1 / ior_ : ior_; }

    AlbedoTable albedo(double eta) const {
        return {ggx_, [&](const Vec3& out, const Vec3& facet) {
                    const double reflectance = fresnel(out.dot(facet), eta);
                    const Vec3 back = reflected(out, facet);
                    const Vec3 through = refracted(out, facet, eta);
                    return (back.z() > 0 ? reflectance * ggx_.unshadowed(out, back) : 0) +
                           (through.z() < 0 ? (1 - reflectance) * ggx_.unshadowed(out, through) : 0);
                }};
    }

    Ggx ggx_;
    double ior_;
    AlbedoTable entering_, leaving_;
};

}  // namespace filigree
