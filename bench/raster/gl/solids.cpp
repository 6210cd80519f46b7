#include "bench/raster/gl/solids.hpp"

#include "primitives/base/algebra.hpp"

namespace filigree::bench {
namespace {

void add_ring(Solid& solid, int sides, double radius, double z, float along) {
    for (int i = 0; i < sides; ++i) {
        const double turn = 2 * pi * i / sides;
        solid.corners.push_back({static_cast<float>(radius * std::cos(turn)),
                                 static_cast<float>(radius * std::sin(turn)), static_cast<float>(z), along});
    }
}

void add_triangle(Solid& solid, int a, int b, int c) {
    for (const int index : {a, b, c}) solid.indices.push_back(static_cast<std::uint16_t>(index));
}

/// Joins the ring that starts at `lower` to the next.
void add_band(Solid& solid, int sides, int lower) {
    for (int i = 0; i < sides; ++i) {
        const int a = lower + i;
        const int b = lower + (i + 1) % sides;
        add_triangle(solid, a, b, b + sides);
        add_triangle(solid, a, b + sides, a + sides);
    }
}

Solid with_area(Solid solid, double wanted) {
    const auto corner = [&](std::size_t i) { return Eigen::Vector3f(solid.corners[solid.indices[i]].data()); };
    double area = 0;
    for (std::size_t i = 0; i < solid.indices.size(); i += 3)
        area += (corner(i + 1) - corner(i)).cross(corner(i + 2) - corner(i)).norm() / 2;
    for (auto& position : solid.corners) {
        for (int axis = 0; axis < 3; ++axis) position[axis] *= static_cast<float>(std::sqrt(wanted / area));
    }
    return solid;
}

}  // namespace

int sides_for(double radius_in_pixels) {
    int sides = 6;
    while (sides < 64 && radius_in_pixels * (1 - std::cos(pi / sides)) > 0.125) sides += 2;
    return sides;
}

// A convex solid's mean projected area is a quarter of its surface (Cauchy).
Solid unit_sphere(int sides) {
    Solid solid;
    const int rings = sides / 2 - 1;
    for (int ring = 0; ring < rings; ++ring) {
        const double angle = pi * (ring + 1) / (rings + 1);
        add_ring(solid, sides, std::sin(angle), -std::cos(angle), 0);
        if (ring > 0) add_band(solid, sides, (ring - 1) * sides);
    }
    const int south = rings * sides;
    const int top = south - sides;
    solid.corners.push_back({0, 0, -1, 0});
    solid.corners.push_back({0, 0, 1, 0});
    for (int i = 0; i < sides; ++i) {
        add_triangle(solid, south, (i + 1) % sides, i);
        add_triangle(solid, south + 1, top + i, top + (i + 1) % sides);
    }
    return with_area(solid, 4 * pi);
}

Solid unit_disc(int sides) {
    Solid solid;
    add_ring(solid, sides, 1, 0, 0);
    for (int i = 2; i < sides; ++i) add_triangle(solid, 0, i - 1, i);
    return with_area(solid, pi);
}

// A convex polygon's mean width is its perimeter over π.
Solid unit_cylinder(int sides) {
    Solid solid;
    for (const float along : {0.0F, 1.0F}) add_ring(solid, sides, pi / sides / std::sin(pi / sides), 0, along);
    add_band(solid, sides, 0);
    return solid;
}

}  // namespace filigree::bench
