// Writes generated geometry as binary PLY, in world space.
#pragma once

#include "primitives/io/write/export_part.hpp"
#include "primitives/io/write/output_file.hpp"

namespace filigree {

/// Writes all the parts as one PLY file, with an `edge` element if any has edges and a `face` element if any
/// has triangles. With `in_doubles`, x, y and z are doubles.
void write_ply(OutputFile& file, const std::vector<ExportPart>& parts, bool with_colors,
               bool in_doubles = false);

}  // namespace filigree
