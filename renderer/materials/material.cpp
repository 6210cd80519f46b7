#include "renderer/materials/material.hpp"

#include <functional>

#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

/// `kept(out, facet)` is the share of the light that leaves after meeting that facet.
AlbedoTable tabulate_albedo(Ggx ggx, const std::function<plain::Float(plain::Float3, plain::Float3)>& kept) {
    const std::uint32_t samples = ggx.is_smooth() ? 1 : 4096;
    AlbedoTable table;
    parallel_each(table.values.size(), [&](std::size_t i) {
        const double cosine = std::max(square(static_cast<double>(i) / AlbedoTable::steps), 1e-5);
        const auto out = plain::splat<plain::Float>(Vec3(std::sqrt(1 - square(cosine)), 0, cosine));
        double sum = 0;
        for (std::uint32_t k = 0; k < samples; ++k) {
            const plain::Samplers sampler{static_cast<std::uint32_t>(i), plain::reversed(k)};
            sum += first_lane(kept(out, sample_facet(ggx, out, sampler.two(Dimension(Dimension::pixel)))));
        }
        table.values[i] = static_cast<float>(sum / samples);
    });
    return table;
}

/// The albedo's cosine-weighted mean over the hemisphere.
double mean_albedo(const AlbedoTable& table) {
    constexpr int slices = 4096;
    double sum = 0;
    for (int i = 0; i < slices; ++i)
        sum += first_lane(plain::albedo(table, static_cast<float>(std::sqrt((i + 0.5) / slices))));
    return sum / slices;
}

/// What a dielectric's facets reflect, without meeting another facet.
AlbedoTable reflected_albedo(Ggx ggx, float eta) {
    return tabulate_albedo(ggx, [=](plain::Float3 out, plain::Float3 facet) {
        const plain::Float3 in = reflected(out, facet);
        return select(in.z > 0, fresnel(dot(out, facet), eta) * unshadowed(ggx, out, in), 0);
    });
}

Glass::Side glass_side(Ggx ggx, float eta) {
    return {reflected_albedo(ggx, eta), tabulate_albedo(ggx, [=](plain::Float3 out, plain::Float3 facet) {
                const plain::Float3 in = refracted(out, facet, eta);
                return select(in.z < 0, (1 - fresnel(dot(out, facet), eta)) * unshadowed(ggx, out, in), 0);
            })};
}

}  // namespace

Plastic::Plastic(const MaterialSettings& settings)
    : ggx(settings.roughness),
      ior(static_cast<float>(settings.ior)),
      coat(reflected_albedo(ggx, ior)),
      base_scale(static_cast<float>(1 / (pi * (1 - mean_albedo(coat))))) {}

Metal::Metal(const MaterialSettings& settings)
    : ggx(settings.roughness), once(tabulate_albedo(ggx, [this](plain::Float3 out, plain::Float3 facet) {
          const plain::Float3 in = reflected(out, facet);
          return select(in.z > 0, unshadowed(ggx, out, in), 0);
      })) {}

Glass::Glass(const MaterialSettings& settings)
    : ggx(std::abs(settings.ior - 1) < 0.001 ? 0 : settings.roughness),
      ior(settings.ior),
      entering(glass_side(ggx, static_cast<float>(ior))),
      leaving(glass_side(ggx, static_cast<float>(1 / ior))) {}

Material make_material(const MaterialSettings& settings) {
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

}  // namespace filigree
