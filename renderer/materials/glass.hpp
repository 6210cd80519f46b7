// Clear or rough glass, after Walter et al. (2007). Its colour is the transmittance through two of its faces.
#pragma once

#include "renderer/materials/bsdf.hpp"
#include "renderer/materials/microfacet.hpp"

namespace filigree {

class Glass {
public:
    /// The index of refraction is relative to the medium outside. An index of 1 bends no ray, so the roughness
    /// is then ignored.
    explicit Glass(const MaterialSettings& settings)
        : ggx_(std::abs(settings.ior - 1) < 0.001 ? 0 : settings.roughness),
          ior_(settings.ior),
          entering_(side(ior_)),
          leaving_(side(1 / ior_)) {}

    BsdfValue evaluate(const Incidence& at, const Vec3& in) const {
        if (ggx_.is_smooth() || in.z() == 0) return {};
        const bool reflects = in.z() > 0;
        const auto [lost, back] = shadowed(at);
        const double pdf = scattered_once(at, in) + lost * (reflects ? back : 1 - back) * std::abs(in.z()) / pi;
        return {tint(at, reflects) * static_cast<float>(pdf), pdf};
    }

    BsdfSample sample(const Incidence& at, const Vec2& u, double choice) const {
        const double eta = eta_at(at);
        const Vec3 facet = ggx_.sample_facet(at.out, u);
        const bool reflects = choice < fresnel(at.out.dot(facet), eta);
        Vec3 in = reflects ? reflected(at.out, facet) : refracted(at.out, facet, eta);
        if (ggx_.is_smooth()) return {in, tint(at, reflects), infinity};
        Random random = decorrelated_numbers(u, choice);
        if (reflects != (in.z() > 0) || random.uniform() >= ggx_.unshadowed(at.out, in)) {
            in = square_to_cosine({random.uniform(), random.uniform()});
            if (random.uniform() >= shadowed(at).second) in = -in;
        }
        return sample_of(in, evaluate(at, in));
    }

private:
    /// The single-scattering albedos of reflection and of transmission, for light that arrives on one side.
    struct Side {
        AlbedoTable back, through;
    };

    double eta_at(const Incidence& at) const { return at.inside ? 1 / ior_ : ior_; }
    static Color tint(const Incidence& at, bool reflects) {
        return reflects ? Color::Ones() : Color(at.color.sqrt());
    }

    /// Returns the share of the light that single scattering loses to microfacet shadowing, and the fraction of
    /// that share which is given back as reflection rather than transmission.
    std::pair<double, double> shadowed(const Incidence& at) const {
        const Side& from = at.inside ? leaving_ : entering_;
        const double back = from.back(at.out.z());
        const double kept = back + from.through(at.out.z());
        return {std::max(1 - kept, 0.0), back / kept};
    }

    double scattered_once(const Incidence& at, const Vec3& in) const {
        const double eta = eta_at(at);
        const bool reflects = in.z() > 0;
        Vec3 facet = (at.out + (reflects ? 1 : eta) * in).normalized();
        if (facet.z() < 0) facet = -facet;
        const double out_cosine = at.out.dot(facet);
        const double in_cosine = in.dot(facet);
        if (out_cosine <= 0 || in_cosine * in.z() <= 0) return 0;
        const double reflectance = fresnel(out_cosine, eta);
        const double pdf = reflects ? reflectance * ggx_.reflection_pdf(at.out, facet)
                                    : (1 - reflectance) * ggx_.facet_pdf(at.out, facet) * -in_cosine /
                                          square(in_cosine + out_cosine / eta);
        return pdf * ggx_.unshadowed(at.out, in);
    }

    Side side(double eta) const {
        const auto back = [&](const Vec3& out, const Vec3& facet) {
            const Vec3 in = reflected(out, facet);
            return in.z() > 0 ? fresnel(out.dot(facet), eta) * ggx_.unshadowed(out, in) : 0;
        };
        const auto through = [&](const Vec3& out, const Vec3& facet) {
            const Vec3 in = refracted(out, facet, eta);
            return in.z() < 0 ? (1 - fresnel(out.dot(facet), eta)) * ggx_.unshadowed(out, in) : 0;
        };
        return {{ggx_, back}, {ggx_, through}};
    }

    Ggx ggx_;
    double ior_;
    Side entering_, leaving_;
};

}  // namespace filigree
