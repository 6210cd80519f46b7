// Plans how an affine system's attractor is drawn: by which method, and how finely.
#pragma once

#include "renderer/objects/generators/attractor.hpp"

namespace filigree {

/// Makes the Model of the system's attractor. `where` gives the place where the system was written, for the
/// message if it has no attractor.
Model affine_attractor(const AttractorKeys& keys, const AffineSystem& system,
                       const std::function<Location()>& where, const LoadOptions& loading);

}  // namespace filigree
