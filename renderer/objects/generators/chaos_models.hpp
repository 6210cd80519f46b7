// The models of an `ifs` that come from a stream of the chaos game: its density, and the points of formula
// maps.
#pragma once

#include "renderer/objects/generators/attractor.hpp"
#include "renderer/objects/generators/map_keys.hpp"

namespace filigree {

/// Settles the keys of an `ifs` that only the chaos game can draw, for the given reason.
void check_chaos_only(AttractorKeys& keys, ObjectChecks& checks, const std::string& reason);

/// The density of an affine system. `where` is the place of its maps.
Model affine_density(const AttractorKeys& keys, const AffineSystem& system, const Location& where,
                     const LoadOptions& loading);

/// The points or the density of a system that has formula maps.
Model formula_attractor(const AttractorKeys& keys, const FormulaMaps& system, const LoadOptions& loading);

}  // namespace filigree
