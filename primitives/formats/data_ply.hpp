// Writes a DataSet as binary PLY that reads back exactly.
#pragma once

#include "primitives/formats/data_set.hpp"

namespace filigree {

/// The bytes of the file. Other programs find x, y, z, colours, normals and radii under their usual names.
/// Comments keep the fields' own names and order, and an element `strand_break` keeps the breaks.
std::string data_as_ply(const DataSet& data);

}  // namespace filigree
