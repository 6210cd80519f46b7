// Prepares triangles that have labels of their own for formats that colour only vertices.
#pragma once

#include "primitives/base/arrays.hpp"

namespace filigree {

/// Splits each vertex at which triangles of different labels meet, so that no triangle takes a neighbour's
/// colour.
void split_between_labels(TriangleSet& set);

}  // namespace filigree
