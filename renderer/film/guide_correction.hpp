// Corrects the colours of a tile's pixels by what the denoiser's extra guide samples have seen.
//
// Where beads are finer than pixels, no neighbour is like a pixel, and a filter can remove little. But much of
// the noise comes from which beads the samples happen to hit, and the guides (albedo and normal) show that. So
// colour is fitted to the guides, and is moved as far as they move when they get more samples. That is a
// control variate.
#pragma once

#include "renderer/film/round_sums.hpp"

namespace filigree {

class GuideCorrection {
public:
    GuideCorrection(const RenderScene& scene, Film& film) : scene_(scene), film_(film) {}

    /// Notes a pixel whose only round of light is in the film, with guides from those samples alone.
    void add(const Round& round, const Samples& samples, Lanes lanes);
    /// Corrects the noted pixels, whose guides have since had more samples.
    void apply();

private:
    using Guides = Eigen::Matrix<double, 6, 1>;

    struct Noted {
        float* pixel;
        Guides guides;
        double deviation;  // The error of its brightness, if its samples had been independent.
    };

    Guides guides_of(const float* pixel) const;

    const RenderScene& scene_;
    Film& film_;
    std::vector<Noted> noted_;
    // The fit is to how each round's first half differs from the whole, which is noise alone. These are the
    // sums of the products of those differences.
    Eigen::Matrix<double, 6, 6> guide_products_ = Eigen::Matrix<double, 6, 6>::Zero();
    Eigen::Matrix<double, 6, 5> light_products_ = Eigen::Matrix<double, 6, 5>::Zero();  // RGBA and brightness.
    double brightness_squares_ = 0;
};

}  // namespace filigree
