// The sets of a graph-directed `ifs`: which are shown, and what is said of them.
#pragma once

#include "renderer/objects/common/kind.hpp"

namespace filigree {

Kind<std::vector<std::string>> set_names();

/// Sets which of a system's sets are shown, and how its pieces are labelled. Throws an InputError if `show`
/// names no set, or if the sets have no bounds. `where` is the place of the maps.
void choose_sets(AffineSystem& system, const std::vector<std::string>& show, const Location& where,
                 const LoadOptions& loading);

/// Adds the names of a graph-directed system's sets to its facts.
Model with_sets(Model model, const AffineSystem& system);

}  // namespace filigree
