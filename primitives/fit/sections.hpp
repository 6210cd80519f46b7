// Follows the tubular parts of a mesh, and lays cross-sections along them.
#pragma once

#include "primitives/mesh/manifold.hpp"

namespace filigree {

/// The size and shape of a closed polygon that is nearly flat.
struct SectionShape {
    Vec3 centre = Vec3::Zero();
    double girth = 0, area = 0;
    double reach = 0;  ///< The distance from the centre to the farthest corner.

    explicit SectionShape(const std::vector<Vec3>& points);

    double radius() const { return girth / (2 * pi); }
    /// 1 for a circle, and less for any other shape.
    double roundness() const { return 4 * pi * area / square(girth); }
};

/// A closed path over a mesh's triangles, in one plane.
struct TubeSection {
    /// For each triangle crossed, the half-edge by which the path leaves it, and the position along that
    /// half-edge, from 0 to 1.
    std::vector<std::pair<std::uint32_t, double>> exits;
    std::vector<Vec3> points;  ///< One for each exit.
};

/// Returns cross-sections about half a radius apart and perpendicular to the tube, wherever the mesh is a tube
/// only a few patches round, if it is covered by `patches` patches in all. No section crosses a boundary, or a
/// half-edge that is `barred`.
std::vector<TubeSection> tube_sections(const Manifold& mesh, const std::vector<bool>& barred, int patches);

}  // namespace filigree
