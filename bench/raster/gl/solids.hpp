// The tessellated unit sphere, disc and cylinder, of which the curve paper's method draws a copy a primitive.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace filigree::bench {

/// Triangles that are anticlockwise from outside. Each solid is enlarged to cover as much of the picture, on
/// average, as the round one does.
struct Solid {
    std::vector<std::array<float, 4>> corners;  ///< A position, and how far along a segment it lies.
    std::vector<std::uint16_t> indices;
};

/// The fewest sides, from 6 to 64, that keep an outline of this radius within an eighth of a pixel.
int sides_for(double radius_in_pixels);

Solid unit_sphere(int sides);
Solid unit_disc(int sides);
Solid unit_cylinder(int sides);

}  // namespace filigree::bench
