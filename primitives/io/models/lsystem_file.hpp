// Fractint's .l files.
#pragma once

#include "primitives/curve/grammar.hpp"
#include "primitives/io/models/fractint_file.hpp"

namespace filigree {

/// Without the blocks that are comments.
std::vector<FractintEntry> lsystem_entries(const TextFile& file);

/// It is drawn as Fractint's screen shows it, with Y up.
Grammar read_lsystem(const TextFile& file, const FractintEntry& entry);

}  // namespace filigree
