// The ways of writing an `ifs` object's maps in a scene.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "renderer/keys/key.hpp"

namespace filigree {

/// Reads the `maps` key. Each map is a flat list of numbers, a list of rows, or a table of scale, rotate,
/// translate and weight. All are stored flat: the matrix by rows, then the translation, then any weight.
Kind<std::vector<std::vector<double>>> affine_maps();

/// Makes a system from flat maps. A map without a weight gets a probability by how much of the attractor it
/// covers, and the weighted maps divide the rest. The probabilities may add up to less than 1.
AffineSystem typed_system(const std::vector<std::vector<double>>& maps);

/// Interpolates between two values of the `maps` key, with `share` from 0 to 1. The two may differ in the
/// number of maps and in how they are written.
Value morph_maps(const Value& from, const Value& to, double share);

}  // namespace filigree
