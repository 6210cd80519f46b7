// The ways of writing an `ifs` object's maps in a scene.
#pragma once

#include "renderer/keys/key.hpp"

namespace filigree {

/// Each map is flat numbers, rows, or a table of scale, rotate, translate and weight. All become flat numbers:
/// the matrix by rows, the translation, and any weight.
Kind<std::vector<std::vector<double>>> affine_maps();

}  // namespace filigree
