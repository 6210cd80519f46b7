// Lists and gradients of colours, and those that have names.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "renderer/image/color.hpp"

namespace filigree {

struct Palette {
    std::string name;  ///< Empty for a user's list.
    std::vector<Color> colors;
    bool continuous = false;  ///< Whether it is a gradient, from which any number of colours can be taken.
};

/// Each is there reversed as well, with `_r` after its name.
const std::map<std::string, Palette>& palette_presets();

/// `count` colours that can be told apart. A gradient gives them at equal steps. A list gives its own, and then
/// others that are as far as can be from those before them.
std::vector<Color> distinct_colors(const Palette& palette, std::size_t count);

/// `count` colours at equal steps from the first stop to the last.
std::vector<Color> gradient(const std::vector<Color>& stops, std::size_t count);

}  // namespace filigree
