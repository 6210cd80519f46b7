// Smooth normals for a mesh, which stop at its sharp edges.
#pragma once

#include <span>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// Three normals for each triangle, on the side from which it is wound anticlockwise. Triangles that share an
/// edge and meet at less than `crease_angle` share their normals there, but for the sign if their windings
/// disagree.
Buffer<PackedNormal> corner_normals(std::span<const Vec3> positions,
                                    std::span<const std::array<std::uint32_t, 3>> triangles,
                                    double crease_angle);

}  // namespace filigree
