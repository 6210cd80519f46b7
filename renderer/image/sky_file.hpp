// Reads a picture of the surroundings as radiance by latitude and longitude.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/image/color.hpp"
#include "renderer/platform/input_file.hpp"

namespace filigree {

struct Sky {
    int width = 0, height = 0;
    std::vector<Color>
        pixels;  ///< By rows from the top, in linear Rec. 709. They are finite, and not negative.
};

/// Honours the file's windows, orientation, channel names, primaries and encoding. Throws InputError for what
/// it cannot honour, and warns of values that are no radiance.
Sky read_sky(const InputFile& file, const Warn& warn);

/// How many pixels read_sky would give, from the header alone. It refuses the same headers.
double sky_pixel_count(const InputFile& file);

}  // namespace filigree
