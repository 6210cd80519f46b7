// What the channels of a sky file mean: which of them hold the colour, and in what encoding and primaries.
#pragma once

#include "renderer/image/image_file.hpp"

namespace filigree {

class SkyColors {
public:
    /// Throws InputError if the file's colours cannot be told.
    SkyColors(const std::filesystem::path& path, const ImageHeader& header);

    /// Linear, in the file's own primaries. Values that are not finite stay so.
    Color decode(const float* pixel) const;
    /// From the result of decode, once that is finite.
    Color to_rec709(const Color& color) const { return (to_rec709_ * color.matrix()).array(); }

private:
    std::array<int, 3> channels_{};  // Red, green and blue; luminance three times; or RY, Y and BY.
    bool chroma_ = false;
    int straight_alpha_ = -1;
    std::optional<float> gamma_;  // Without it, sRGB.
    Color luminance_weights_;
    Eigen::Matrix3f to_rec709_ = Eigen::Matrix3f::Identity();
};

}  // namespace filigree
