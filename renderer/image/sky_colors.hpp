// What the channels of a sky file mean: which of them hold the colour, and in what encoding and primaries.
#pragma once

#include "renderer/image/image_file.hpp"

namespace filigree {

class SkyColors {
public:
    /// Throws InputError if the file's colour channels or colour space cannot be determined.
    SkyColors(const std::filesystem::path& path, const ImageHeader& header);

    /// A pixel's linear colour, in the file's own primaries. Values that are not finite stay so.
    Color decode(const float* pixel) const;
    /// Converts a result of `decode` to linear Rec. 709. It must first have been made finite.
    Color to_rec709(const Color& color) const { return (to_rec709_ * color.matrix()).array(); }

private:
    /// The indices of the red, green and blue channels; or of luminance three times; or of RY, Y and BY.
    std::array<int, 3> channels_{};
    bool chroma_ = false;
    int straight_alpha_ = -1;
    /// The exponent that makes the values linear. If it is unset, they are sRGB.
    std::optional<float> gamma_;
    Color luminance_weights_;
    Eigen::Matrix3f to_rec709_ = Eigen::Matrix3f::Identity();
};

}  // namespace filigree
