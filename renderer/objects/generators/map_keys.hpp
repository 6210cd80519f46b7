// The ways of writing an `ifs` object's maps in a scene.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "renderer/keys/key.hpp"

namespace filigree {

/// Each map is flat numbers, rows, or a table of scale, rotate, translate and weight. All become flat numbers:
/// the matrix by rows, the translation, and any weight.
Kind<std::vector<std::vector<double>>> affine_maps();

/// Maps without a weight get their share by how much they cover, and those with one divide the rest. The
/// probabilities may add up to less than 1.
AffineSystem typed_system(const std::vector<std::vector<double>>& maps);

/// The maps at `share` of the way from one value of that key to another. They may differ in count and in form.
Value morph_maps(const Value& from, const Value& to, double share);

}  // namespace filigree
