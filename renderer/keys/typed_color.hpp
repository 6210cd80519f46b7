// Colours as people type them in text, which are all sRGB.
#pragma once

#include <string>

#include "renderer/image/color.hpp"

namespace filigree {

/// A CSS name, "#rgb", "rgb(r, g, b)", or six hexadecimal digits after "#", "0x" or nothing.
std::optional<Color> parse_color(std::string_view typed);

/// The end of a message about text that is no colour; or nothing.
std::string advice_on_color(std::string_view typed);

}  // namespace filigree
