// Writes OpenEXR files. It needs only zlib, so a render to EXR does not wait for the image module to load.
#pragma once

#include "renderer/image/image_io.hpp"

namespace filigree {

/// Writes one part of scan lines, with ZIP compression. The rows are floats, and the header has a type for each
/// channel, which is `half` or `single`.
void write_exr(const ImageHeader& header, const RowSource& source, const ByteSink& sink);

}  // namespace filigree
