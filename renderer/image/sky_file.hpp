// Reads an environment map as radiance by latitude and longitude.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/image/color.hpp"
#include "renderer/platform/input_file.hpp"

namespace filigree {

struct Sky {
    int width = 0, height = 0;
    /// By rows from the top, in linear Rec. 709. They are finite, and not negative.
    std::vector<Color> pixels;
};

/// Reads a sky, honouring the file's data and display windows, orientation, channel names, primaries and
/// encoding. Throws InputError for what it cannot honour, and warns of infinite, NaN and negative values.
Sky read_sky(const InputFile& file, const Warn& warn);

/// How many pixels read_sky would give, from the header alone. It refuses the same headers.
double sky_pixel_count(const InputFile& file);

}  // namespace filigree
