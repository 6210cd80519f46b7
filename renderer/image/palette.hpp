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

/// The built-in palettes by name. Each also appears reversed, with `_r` after its name.
const std::map<std::string, Palette>& palette_presets();

/// Returns `count` colours that can be told apart. A gradient is sampled at equal steps. A list gives its own
/// colours first, and then extra ones, each as far as possible from those before it.
std::vector<Color> distinct_colors(const Palette& palette, std::size_t count);

/// `count` colours at equal steps from the first stop to the last.
std::vector<Color> gradient(const std::vector<Color>& stops, std::size_t count);

}  // namespace filigree
