// Reads Fractint's .ifs files, and splits both those and its .l files into their named entries.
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

/// Splits a file into its entries. An old file of bare rows is one entry, named after the file. Text after the
/// opening brace, on the same line, is kept only if it is all numbers or `words_after_brace` is set.
std::vector<FractintEntry> fractint_entries(const TextFile& file, bool words_after_brace = false);

/// Returns the entry with this name, or throws an InputError. Case is ignored, unless two entries differ in
/// nothing else. An empty name picks a file's only entry.
const FractintEntry& find_entry(const TextFile& file, const std::vector<FractintEntry>& entries,
                                const std::string& name);

/// Parses an IFS entry. The resulting probabilities are those with which Fractint itself picks the maps, which
/// may differ from the weights in the file.
AffineSystem read_entry(const TextFile& file, const FractintEntry& entry, const Warn& warn);

}  // namespace filigree
