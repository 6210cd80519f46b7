// Tessellates the unit sphere, disc and cylinder. The method of Sun and Kugizaki (see measure/curve_paper.hpp)
// draws one copy for each primitive.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace filigree::bench {

/// Triangles that are anticlockwise from outside. Each solid is enlarged to cover as much of the picture, on
/// average, as the round one does.
struct Solid {
    /// Each vertex's position, and in w the fraction of the way along a segment at which it lies.
    std::vector<std::array<float, 4>> corners;
    std::vector<std::uint16_t> indices;
};

/// The fewest sides, from 6 to 64, that keep an outline of this radius within an eighth of a pixel.
int sides_for(double radius_in_pixels);

Solid unit_sphere(int sides);
Solid unit_disc(int sides);
Solid unit_cylinder(int sides);

}  // namespace filigree::bench
