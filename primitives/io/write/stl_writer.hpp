// Writes triangles as binary STL.
#pragma once

#include <optional>
#include <vector>

#include "primitives/base/arrays.hpp"
#include "primitives/io/write/output_file.hpp"

namespace filigree {

inline constexpr double stl_triangle_bytes = 50;

struct StlScale {
    double scale;          ///< File units per world unit.
    double float_spacing;  ///< The step between floats at the file's largest coordinate.
};

/// The transform from world space to the file's coordinates. It scales `bounds` to a longest side of `size`,
/// and moves its lowest corner to the origin. Without a `size`, it is the identity.
inline LocalSpace print_space(const Box& bounds, std::optional<double> size) {
    return size ? LocalSpace{bounds.min(), *size / bounds.sizes().maxCoeff()} : LocalSpace();
}

/// With a `size`, the model is scaled to make that its longest side, and stood on z = 0 in the positive octant.
/// Without one, it keeps its coordinates. STL identifies a vertex only by its position, so vertices that
/// rounding to floats would merge or make collinear are moved apart in their last bits.
StlScale write_stl(OutputFile& file, const std::vector<TriangleSet>& meshes, std::optional<double> size);

}  // namespace filigree
