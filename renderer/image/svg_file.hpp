// Writes a figure as SVG. Cairo would turn its text into outlines.
#pragma once

#include "renderer/image/image_io.hpp"

namespace filigree {

/// `png` is the picture under the marks.
void write_svg(const ImageHeader& header, std::string_view png, const Marks& marks, const ByteSink& sink);

}  // namespace filigree
