// Solid pieces and beads as closed shells of triangles, for export.
#pragma once

#include "primitives/solid/solid_system.hpp"

namespace filigree {

/// Returns a triangulated unit sphere with at least `sides` edges round its equator.
TriangleSet unit_ball_mesh(int sides);

/// Returns the mesh of all the pieces, placed in the world, with each triangle labelled by its piece's
/// outermost map. Faces that two pieces share are left out. `cuts` are applied only if the starting solid is a
/// polyhedron, and the bool says whether it is.
std::pair<TriangleSet, bool> solid_mesh(const SolidPieces& pieces, std::span<const Plane> cuts, int sides);

/// Returns the number of triangles in the mesh of one piece.
double solid_triangle_count(const SolidSystem& solid, int sides);

/// Returns a sphere mesh for each point. With `discs`, it returns a flat polygon instead, perpendicular to the
/// point's normal, or to `facing` if there are no normals. The vertices have the points' labels.
TriangleSet bead_mesh(const PointSet& set, int sides, bool discs, const Vec3& facing);

}  // namespace filigree
