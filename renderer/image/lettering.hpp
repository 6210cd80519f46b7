// Sets a label in type. It is part of the image module, and the only code that includes Pango and Cairo.
#pragma once

#include "renderer/image/image_io.hpp"

namespace filigree {

/// See ImageLibrary::draw_text.
Lettering draw_text(const std::string& text, int width, int height, int font_size);

}  // namespace filigree
