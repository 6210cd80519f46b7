// The deterministic method on Bézier patches, in its closed form: iteration n is the patch at (i, j) / 2ⁿ for
// i, j = 1 … 2ⁿ. patch_ifs.hpp reaches the same points through the explicit maps.
#pragma once

#include <vector>

#include "primitives/attractor/point_options.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

/// Returns 4ⁿ points for each patch after n iterations, patch by patch and row by row.
PointSet patch_points(const std::vector<Patch>& patches, int iterations, const PointOptions& options);

/// Returns 4ⁿ triangles for each patch after n iterations, starting from the triangle through the corners (0,
/// 0), (1, 0) and (0, 1). They cover half of the patch.
TriangleSet patch_triangles(const std::vector<Patch>& patches, int iterations, const PointOptions& options);

/// Chooses the ball radius that closes the gaps between a patch's points, as a fraction of a grid cell's
/// diagonal.
///
/// A patch has no points on its edges u = 0 and v = 0. Where neighbouring patches have points on those edges, a
/// ball need only reach the middle of a cell. Where two edges without points meet, or such an edge is collapsed
/// to a pole, a ball must reach across the whole cell.
class GapClosing {
public:
    explicit GapClosing(const std::vector<Patch>& patches);

    double share(const Patch& patch, bool first_row, bool first_column) const;

private:
    bool edges_supplied_;
};

}  // namespace filigree
