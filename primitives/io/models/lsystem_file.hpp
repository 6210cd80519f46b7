// Reads L-systems from Fractint's .l files.
#pragma once

#include "primitives/curve/grammar.hpp"
#include "primitives/io/models/fractint_file.hpp"

namespace filigree {

/// The file's entries, leaving out the blocks that are only comments.
std::vector<FractintEntry> lsystem_entries(const TextFile& file);

/// Parses an entry into a grammar that draws the figure as Fractint's screen shows it, with Y up.
Grammar read_lsystem(const TextFile& file, const FractintEntry& entry);

}  // namespace filigree
