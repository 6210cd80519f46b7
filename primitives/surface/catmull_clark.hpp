// Turns a Catmull-Clark cage into bicubic patches, after Loop and Schaefer (2008).
#pragma once

#include <vector>

#include "primitives/base/error.hpp"
#include "primitives/mesh/polygon_mesh.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

/// The subdivision steps that come before the patches are made, and how many faces that gives.
struct CageRefinement {
    int steps = 0;
    double patches = 0;
};

/// Chooses the number of subdivision steps. It is at least `wanted`, and at least one if any face is not a
/// quad. Within a limit of about a million patches, it is raised until semi-sharp creases have decayed to
/// smooth, and creases that end inside the mesh are resolved.
CageRefinement plan_refinement(const PolygonMesh& cage, int wanted);

/// Returns one patch for each quad of the refined cage that is not a hole. (u, v) = (0, 0) is at a face's first
/// vertex, and u runs to its second.
std::vector<Patch> catmull_clark_patches(PolygonMesh cage, int refine, const Warn& warn);

}  // namespace filigree
