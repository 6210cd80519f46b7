// Fractint's .ifs files, and the entries that they and its .l files are made of.
#pragma once

#include <string>
#include <vector>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/text/text_file.hpp"

namespace filigree {

/// An entry that has been found but not read, so that a fault in one does not spoil the others.
struct FractintEntry {
    std::string name;
    int dimensions = 2;
    std::string_view head;               ///< Where it begins in the file's text.
    std::vector<std::string_view> rows;  ///< Its lines, without comments.
    bool closed = true;                  ///< False if its closing brace is missing.
};

/// An old file of bare rows is one entry, named after the file. What follows the brace on a name's line counts
/// only if it is all numbers, or with `words_after_brace`.
std::vector<FractintEntry> fractint_entries(const TextFile& file, bool words_after_brace = false);

/// Names ignore case, unless two entries differ in nothing else. An empty name picks a file's only entry.
const FractintEntry& find_entry(const TextFile& file, const std::vector<FractintEntry>& entries,
                                const std::string& name);

/// The probabilities are those with which Fractint itself picks the maps.
AffineSystem read_entry(const TextFile& file, const FractintEntry& entry, const Warn& warn);

}  // namespace filigree
