// An affine system's attractor: which method can draw it, and how finely.
#pragma once

#include "renderer/objects/generators/attractor.hpp"

namespace filigree {

/// `where` the system was written, for one that has no attractor.
Model affine_attractor(const AttractorKeys& keys, const AffineSystem& system,
                       const std::function<Location()>& where, const Loading& loading);

}  // namespace filigree
