// Smooth normals for a mesh, which stop at its sharp edges.
#pragma once

#include <span>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// Returns a shading normal for each corner of each triangle, on the side from which the triangle is wound
/// anticlockwise. Triangles that share an edge, and whose normals differ by less than `crease_angle` (in
/// radians), share their normals there, apart from the sign if their windings disagree.
Buffer<PackedNormal> corner_normals(std::span<const Vec3> positions,
                                    std::span<const std::array<std::uint32_t, 3>> triangles,
                                    double crease_angle);

}  // namespace filigree
