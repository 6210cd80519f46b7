// The JSON format in which a model's iterated function systems are exported and read back.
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

/// About how large write_maps would make the file.
double maps_file_bytes(const std::vector<Patch>& patches);

/// Patches are recovered from their maps, which are all that the file holds of them.
MapsModel read_maps(const TextFile& file);

}  // namespace filigree
