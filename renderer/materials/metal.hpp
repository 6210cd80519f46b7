// A rough or polished conductor, whose colour is its reflectance head on.
#pragma once

#include "renderer/materials/bsdf.hpp"
#include "renderer/materials/microfacet.hpp"

namespace filigree {

class Metal {
public:
    explicit Metal(const MaterialSettings& settings)
        : ggx_(settings.roughness), albedo_(ggx_, [this](const Vec3& out, const Vec3& facet) {
              const Vec3 in = reflected(out, facet);
              return in.z() > 0 ? ggx_.unshadowed(out, in) : 0;
          }) {}

    BsdfValue evaluate(const Incidence& at, const Vec3& in) const {
        const bool reflects = !ggx_.is_smooth() && in.z() > 0;
        const Vec3 facet = unit(at.out + in);
        const double once = reflects ? ggx_.reflection_pdf(at.out, facet) * ggx_.unshadowed(at.out, in) : 0;
        const double again = std::max(1 - albedo_(at.out.z()), 0.0) * (reflects ? in.z() / pi : 0);
        return {schlick(at.color, reflects ? in.dot(facet) : 1) * static_cast<float>(once) +
                    at.color.square() * static_cast<float>(again),
                once + again};
    }

    BsdfSample sample(const Incidence& at, const Vec2& u, double choice) const {
        if (ggx_.is_smooth())
            return {reflected(at.out, Vec3::UnitZ()), schlick(at.color, at.out.z()), infinity};
        Vec3 in = reflected(at.out, ggx_.sample_facet(at.out, u));
        if (in.z() <= 0 || choice >= ggx_.unshadowed(at.out, in)) {
            Random random = decorrelated_numbers(u, choice);
            in = square_to_cosine({random.uniform(), random.uniform()});
        }
        return sample_of(in, evaluate(at, in));
    }

private:
    static Color schlick(const Color& color, double cosine) {
        return color + (1 - color) * static_cast<float>(square(square(1 - cosine)) * (1 - cosine));
    }

    Ggx ggx_;
    AlbedoTable albedo_;
};

}  // namespace filigree
