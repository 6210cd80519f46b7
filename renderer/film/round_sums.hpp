// Sums up the samples of one round of one pixel.
#pragma once

#include "renderer/film/film.hpp"
#include "renderer/shade/wavefront.hpp"

namespace filigree {

struct RoundLight {
    std::array<float, 4> mean;  ///< The red, green and blue, premultiplied by the alpha that follows them.
    float first_brightness;
    /// Sums of how far the samples' brightness lies from the first's: over each half of the round, and of the
    /// squares. They are exactly 0 if it does not vary.
    std::array<float, 2> halves;
    float squares;
    float effort;  ///< The mean, if sampling is adaptive.
};

/// The light of rounds that have one sample each, as in RoundLight.
struct SingleSamples {
    Column<Color> color;
    Column<float> alpha, brightness;
};

struct RoundGuides {
    Color albedo;
    Eigen::Vector3f normal;
    /// The greatest squared distance of a sample's albedo and normal from the first's.
    float variation;
};

/// `light` is the samples' `light` or their `direct`.
FILIGREE_KERNEL(RoundLight, sum_light,
                (const Samples& samples, const Samples::Each<Color>& light, Lanes lanes,
                 const ImageSettings& image, const Film& film));
/// Gives what sum_light would for each of the first `count` samples by itself.
FILIGREE_KERNEL(void, show_singly,
                (const Samples& samples, std::size_t count, const ImageSettings& image, const Film& film,
                 SingleSamples& shown));
FILIGREE_KERNEL(RoundGuides, mean_guides, (const Samples& samples, Lanes lanes));

}  // namespace filigree
