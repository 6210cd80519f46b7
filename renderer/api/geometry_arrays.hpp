// One object's geometry as plain arrays, holding what an export would write.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// Flat arrays, with three coordinates for each point, three sRGB bytes for each colour, two point indices for
/// each edge, and three for each face.
struct GeometryArrays {
    std::vector<double> points, radii;
    std::vector<std::uint8_t> colors;
    std::vector<std::uint32_t> edges, faces;
};

GeometryArrays geometry_arrays(const Scene& source, std::size_t object, Session& session);

}  // namespace filigree
