// Solid pieces and beads as closed shells of triangles, for export.
#pragma once

#include "primitives/solid/solid_system.hpp"

namespace filigree {

/// So many sides round its equator, at least.
TriangleSet unit_ball_mesh(int sides);

/// In the world, and labelled by the outermost map. Faces that two pieces share are left out. `cuts` are
/// applied only if the start is a polyhedron, which the result says.
std::pair<TriangleSet, bool> solid_mesh(const SolidPieces& pieces, std::span<const Plane> cuts, int sides);

/// Of one piece.
double solid_triangle_count(const SolidSystem& solid, int sides);

/// A ball for each point; or, with `discs`, a polygon across its normal, or else across `facing`. The vertices
/// have the points' labels.
TriangleSet bead_mesh(const PointSet& set, int sides, bool discs, const Vec3& facing);

}  // namespace filigree
