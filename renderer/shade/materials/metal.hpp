// A rough or polished conductor, whose colour is its reflectance head on.
#pragma once

#include "renderer/shade/bsdf.hpp"
#include "renderer/shade/microfacet.hpp"

namespace filigree {

class Metal {
public:
    explicit Metal(const MaterialSettings& settings)
        : ggx_(settings.roughness), albedo_(ggx_, [this](const Vec3& out, const Vec3& facet) {
              const Vec3 in = reflected(out, facet);
              return in.z() > 0 ? ggx_.unshadowed(out, in) : 0;
          }) {}

    Scattering evaluate(const Incidence& at, const Vec3& in) const {
        if (ggx_.is_smooth() || in.z() <= 0) return {};
        const Vec3 facet = (at.out + in).normalized();
        const double density = ggx_.reflection_density(at.out, facet);
        // What the facets shadow is scattered again, and tinted again, in the shape of the first bounce
        // (Turquin, 2019).
        const Color regained = 1 + at.color * static_cast<float>(1 / albedo_(at.out.z()) - 1);
        return {schlick(at.color, in.dot(facet)) * regained *
                    static_cast<float>(density * ggx_.unshadowed(at.out, in)),
                density};
    }

    Bounce sample(const Incidence& at, const Vec2& u) const {
        if (ggx_.is_smooth())
            return {reflected(at.out, Vec3::UnitZ()), schlick(at.color, at.out.z()), infinity};
        const Vec3 in = reflected(at.out, ggx_.sample_facet(at.out, u));
        return bounce_of(in, evaluate(at, in));
    }

private:
    static Color schlick(const Color& color, double cosine) {
        return color + (1 - color) * static_cast<float>(square(square(1 - cosine)) * (1 - cosine));
    }

    Ggx ggx_;
    AlbedoTable albedo_;
};

}  // namespace filigree
