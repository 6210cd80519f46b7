#include "renderer/materials/microfacet.hpp"

#include "primitives/base/parallel.hpp"
#include "renderer/sampling/sampler.hpp"

namespace filigree {

AlbedoTable::AlbedoTable(const Ggx& ggx, const std::function<double(const Vec3&, const Vec3&)>& kept) {
    const std::uint32_t samples = ggx.is_smooth() ? 1 : 4096;
    parallel_each(values_.size(), [&](std::size_t i) {
        // The steps crowd towards grazing, where the albedo changes fastest.
        const double cosine = std::max(square(static_cast<double>(i) / steps), 1e-5);
        const Vec3 out(std::sqrt(1 - square(cosine)), 0, cosine);
        double sum = 0;
        for (std::uint32_t k = 0; k < samples; ++k)
            sum += kept(out, ggx.is_smooth()
                                 ? Vec3::UnitZ()
                                 : ggx.sample_facet(out, Sampler(i, k).two(Dimension(Dimension::pixel))));
        values_[i] = sum / samples;
    });
}

double AlbedoTable::mean() const {
    constexpr int slices = 4096;
    double sum = 0;
    for (int i = 0; i < slices; ++i) sum += (*this)(std::sqrt((i + 0.5) / slices));
    return sum / slices;
}

}  // namespace filigree
