// Writes generated geometry as binary PLY, in world space.
#pragma once

#include <functional>
#include <variant>
#include <vector>

#include "primitives/base/arrays.hpp"
#include "primitives/formats/output_file.hpp"

namespace filigree {

struct PlyPart {
    std::variant<const PointSet*, const Yarn*, const TriangleSet*> geometry;
    /// The sRGB colour of a vertex, from its position in the world and the index of its point, strand or
    /// triangle.
    std::function<std::array<std::uint8_t, 3>(const Vec3&, std::size_t)> color;
};

/// Yarn adds an `edge` element and triangles a `face` element.
void write_ply(OutputFile& file, const std::vector<PlyPart>& parts, bool with_colors);

}  // namespace filigree
