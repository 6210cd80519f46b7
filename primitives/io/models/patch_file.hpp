// Reads files of Bézier patches (.bpt, .bez and Newell's indexed text), and writes .bpt.
#pragma once

#include <vector>

#include "primitives/io/write/output_file.hpp"
#include "primitives/surface/bezier.hpp"
#include "primitives/text/text_file.hpp"

namespace filigree {

/// Tells the three formats apart by their content.
std::vector<Patch> read_patches(const TextFile& file, const Warn& warn);

/// Writes every digit, so that the file reads back exactly.
void write_bpt(OutputFile& file, const std::vector<Patch>& patches);

}  // namespace filigree
