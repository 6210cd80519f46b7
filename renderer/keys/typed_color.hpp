// Parses colours as people type them in text, which are all sRGB.
#pragma once

#include <string>

#include "renderer/image/color.hpp"

namespace filigree {

/// Parses a CSS name, "#rgb", "rgb(r, g, b)", or six hexadecimal digits after "#", "0x" or nothing. Returns the
/// colour in linear RGB.
std::optional<Color> parse_color(std::string_view typed);

/// Advice to append to an error about text that is not a colour, or an empty string.
std::string advice_on_color(std::string_view typed);

}  // namespace filigree
