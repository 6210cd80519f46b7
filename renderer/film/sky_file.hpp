// Reads a picture of the surroundings as radiance by latitude and longitude.
#pragma once

#include <filesystem>

#include "primitives/base/error.hpp"
#include "renderer/scene/color.hpp"

namespace filigree {

struct Sky {
    int width = 0, height = 0;
    std::vector<Color> pixels;  ///< By rows from the top, in linear Rec. 709.
};

Sky read_sky(const std::filesystem::path& path, const Warn& warn);

}  // namespace filigree
