// The deterministic method on Bézier patches, in its closed form: iteration n is the patch at (i, j) / 2ⁿ for
// i, j = 1 … 2ⁿ. patch_ifs.hpp reaches the same points through the explicit maps.
#pragma once

#include <vector>

#include "primitives/attractor/point_options.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

/// 4ⁿ points a patch, patch by patch and row by row.
PointSet patch_points(const std::vector<Patch>& patches, int iterations, const PointOptions& options);

/// From the triangle through the corners (0, 0), (1, 0) and (0, 1): 4ⁿ triangles a patch, which cover half of
/// it.
TriangleSet patch_triangles(const std::vector<Patch>& patches, int iterations, const PointOptions& options);

/// The radius that closes the gaps, as a share of a grid cell's diagonal.
///
/// A patch has no points on its edges u = 0 and v = 0. Where its neighbours supply them, a point need only
/// reach the middle of a cell; where two such edges meet, or in a collapsed one, it must reach across.
class GapClosing {
public:
    explicit GapClosing(const std::vector<Patch>& patches);

    double share(const Patch& patch, bool first_row, bool first_column) const;

private:
    bool edges_supplied_;
};

}  // namespace filigree
