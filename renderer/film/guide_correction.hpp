// Corrects the colours of a tile's pixels by what the denoiser's extra samples have seen.
//
// Where beads are finer than pixels, no neighbour is like a pixel, and a filter can remove little. But most of
// the noise comes from which beads the samples happen to hit and whether those are lit, and the extra samples
// show that. So a pixel's direct light becomes the mean over all its samples. The rest of its light is fitted
// to the guides (albedo and normal), and is moved as far as they have moved. Both are control variates.
#pragma once

#include "renderer/film/round_sums.hpp"

namespace filigree {

class GuideCorrection {
public:
    GuideCorrection(const RenderScene& scene, Film& film) : scene_(scene), film_(film) {}

    /// Notes a pixel whose only round of light is in the film, with guides from those samples alone.
    void add(const Round& round, const Samples& samples, Lanes lanes);
    /// Takes the direct light of a noted pixel's extra samples. The pixels must come in the order of `add`.
    void extend(const Round& round, const Samples& samples, Lanes lanes);
    /// Corrects the rest of the noted pixels' light, once their guides have had the extra samples too.
    void apply();

private:
    using Guides = Eigen::Matrix<double, 6, 1>;

    struct Noted {
        float* pixel;
        Guides guides;
        std::array<float, 4> direct;
        double deviation;  // The error of its brightness, if its samples had been independent.
    };

    Guides guides_of(const float* pixel) const;
    /// How the indirect light changes with the guides. It is zero if too little is known.
    Eigen::Matrix<double, 6, 5> fit_slopes() const;

    const RenderScene& scene_;
    Film& film_;
    std::vector<Noted> noted_;
    std::size_t extended_ = 0;
    // The fit is to how each round's first half differs from the whole, which is noise alone. These are the
    // sums of the products of those differences.
    Eigen::Matrix<double, 6, 6> guide_products_ = Eigen::Matrix<double, 6, 6>::Zero();
    Eigen::Matrix<double, 6, 5> light_products_ =
        Eigen::Matrix<double, 6, 5>::Zero();  // Indirect RGBA and brightness.
    double brightness_squares_ = 0, indirect_squares_ = 0;
};

}  // namespace filigree
