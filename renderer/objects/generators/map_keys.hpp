// The ways of writing an `ifs` object's maps in a scene.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "primitives/equations/formula_maps.hpp"
#include "renderer/keys/key.hpp"

namespace filigree {

struct TypedMaps {
    /// Each is the matrix by rows, then the translation, then any weight. A formula map has only its weight
    /// here, after six zeros.
    std::vector<std::vector<double>> flat;
    /// The formulas of the maps that have them, by the maps' numbers.
    std::map<std::size_t, std::vector<TypedFormula>> formulas;
    /// For a graph-directed system, each map's `from` and `to`. Otherwise it is empty.
    std::vector<std::array<std::string, 2>> ends = {};
};

/// Reads the `maps` key. Each map is a flat list of numbers, a list of rows, a table of scale, rotate,
/// translate and weight, or a table of a formula and a weight. A table may have a `matrix` in place of the
/// first three, and `from` and `to`.
Kind<TypedMaps> map_list();

/// A system that has formula maps. A map without a weight has the weight 1.
FormulaMaps formula_system(const TypedMaps& maps);

/// Makes a system from flat maps. A map without a weight gets a probability by how much of the attractor it
/// covers, and the weighted maps divide the rest. The probabilities may add up to less than 1.
AffineSystem typed_system(const TypedMaps& typed);

/// A text for cache keys, equal for two systems exactly when they have the same pieces.
std::string system_key(const AffineSystem& system);

/// Interpolates between two values of the `maps` key, with `share` from 0 to 1. The two may differ in the
/// number of maps and in how they are written.
Value morph_maps(const Value& from, const Value& to, double share);

}  // namespace filigree
