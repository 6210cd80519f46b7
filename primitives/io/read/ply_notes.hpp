// Reads and writes the PLY header comments that carry a column's metadata. PLY itself has only numbers, under
// names without spaces, so anything else goes in comments after the property:
//
//   property int species
//   comment Filigree name "Tree species"
//   comment Filigree meaning "text"
//   comment Filigree text "oak"
//   comment Filigree text "birch"
#pragma once

#include "primitives/io/read/ply_header.hpp"

namespace filigree {

/// Returns the header's `property` line and its comments. If the name is not valid in PLY, that line calls the
/// property `columnN`, where N is `place`.
std::string ply_property_lines(const PlyProperty& property, std::size_t place);

/// Applies a header comment to `property`, if it is one of Filigree's; `words` is the text after `comment`.
/// Throws an InputError, with no location, if the comment is malformed.
void read_ply_note(std::string_view words, PlyProperty& property);

}  // namespace filigree
