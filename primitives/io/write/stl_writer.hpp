// Writes triangles as binary STL.
#pragma once

#include <optional>
#include <vector>

#include "primitives/base/arrays.hpp"
#include "primitives/io/write/output_file.hpp"

namespace filigree {

inline constexpr double stl_triangle_bytes = 50;

struct StlScale {
    double scale;  ///< The file's units in one of the world's.
    double grain;  ///< The step between floats at the file's largest coordinate.
};

/// From the world to a file in which the box has a longest side of `size`, and stands in the positive octant.
inline LocalSpace print_space(const Box& bounds, std::optional<double> size) {
    return size ? LocalSpace{bounds.min(), *size / bounds.sizes().maxCoeff()} : LocalSpace();
}

/// With a `size`, the model is scaled to make that its longest side, and stood on z = 0 in the positive octant.
/// Without one, it keeps its coordinates. STL knows a vertex only by its place, so those that rounding would
/// merge or line up are moved apart by their last bits.
StlScale write_stl(OutputFile& file, const std::vector<TriangleSet>& meshes, std::optional<double> size);

}  // namespace filigree
