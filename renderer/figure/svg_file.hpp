// Writes a figure as SVG. Cairo would turn its text into outlines.
#pragma once

#include "renderer/image/image_io.hpp"

namespace filigree {

/// The rows are those of the picture under the marks. They may be asked for twice, from the top down.
void write_svg(const ImageHeader& header, const RowSource& source, const Marks& marks, const ByteSink& sink);

}  // namespace filigree
