// Writes and reads the JSON format in which a model's iterated function systems are exported.
#pragma once

#include <variant>
#include <vector>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/io/write/output_file.hpp"
#include "primitives/surface/bezier.hpp"
#include "primitives/text/text_file.hpp"

namespace filigree {

using MapsModel = std::variant<std::vector<Patch>, AffineSystem>;

void write_maps(OutputFile& file, const MapsModel& model);

/// Estimates the size in bytes of the file that write_maps() would write.
double maps_file_bytes(const std::vector<Patch>& patches);

/// Reads a file that write_maps() wrote. It stores a patch only as IFS maps, from which the control points are
/// recovered.
MapsModel read_maps(const TextFile& file);

}  // namespace filigree
