// PLY has only numbers, under names without blanks. What else a column is, comments after its property say:
//
//   property int species
//   comment Filigree name "Tree species"
//   comment Filigree meaning "text"
//   comment Filigree text "oak"
//   comment Filigree text "birch"
#pragma once

#include "primitives/io/read/ply_header.hpp"

namespace filigree {

/// The property's line, and its comments. `place` is its number, for a name that PLY cannot hold.
std::string ply_property_lines(const PlyProperty& property, std::size_t place);

/// Applies what follows `comment`, if it is one of those. Throws an InputError, with no place, if it is
/// damaged.
void read_ply_note(std::string_view words, PlyProperty& property);

}  // namespace filigree
