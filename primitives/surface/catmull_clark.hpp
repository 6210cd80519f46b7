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

/// At least `wanted` steps; one if any face is no quad; and as many as semi-sharp creases need to wear off,
/// or a crease that ends inside the mesh needs to show, while that stays within a million patches.
CageRefinement plan_refinement(const PolygonMesh& cage, int wanted);

/// One patch for each quad of the refined cage that is no hole. (u, v) = (0, 0) is at a face's first vertex,
/// and u runs to its second.
std::vector<Patch> catmull_clark_patches(PolygonMesh cage, int refine, const Warn& warn);

}  // namespace filigree
