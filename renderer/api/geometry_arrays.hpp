// One object as plain arrays, with what an export would write.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// Points have three numbers, colours three sRGB bytes, edges two points' numbers, and faces three.
struct GeometryArrays {
    std::vector<double> points, radii;
    std::vector<std::uint8_t> colors;
    std::vector<std::uint32_t> edges, faces;
};

GeometryArrays geometry_arrays(const Scene& source, std::size_t object, Session& session);

}  // namespace filigree
