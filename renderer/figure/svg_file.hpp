// Writes a figure as SVG, without using Cairo, which would turn its text into outlines.
#pragma once

#include "renderer/image/image_io.hpp"

namespace filigree {

/// Writes the picture that `source` gives, with the marks over it. The rows may be asked for twice, each time
/// from the top down.
void write_svg(const ImageHeader& header, const RowSource& source, const Marks& marks, const ByteSink& sink);

}  // namespace filigree
