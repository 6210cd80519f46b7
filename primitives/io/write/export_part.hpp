// Generated geometry as other programs want it: vertices, with edges and faces between them.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"

namespace filigree {

struct ExportPart {
    LocalSpace space;
    Buffer<Ball> vertices;
    Buffer<std::uint32_t> labels = {};  ///< One for each vertex, or none.
    Buffer<std::array<std::uint32_t, 2>> edges = {};
    Buffer<std::array<std::uint32_t, 3>> faces = {};
    /// The colour of a vertex with this label, at this position in the world.
    std::function<Srgb8(std::uint32_t label, const Vec3& position)> color = {};

    /// Positions and radii are in the world. Without `with_colors`, all vertices are black.
    void each_vertex(
        bool with_colors,
        const std::function<void(const Vec3& position, double radius, const Srgb8& color)>& visit) const;
};

ExportPart export_part(PointSet set);
/// Where a strand closes or forks, its vertex is given once.
ExportPart export_part(Yarn yarn, StrandLabel strand_label);
/// A vertex without a label of its own gets that of the last triangle that has it.
ExportPart export_part(TriangleSet set);

/// The label at one corner of a triangle: the vertex's if it has one, unless the triangle is the face of a cut.
std::uint32_t corner_label(const TriangleSet& set, std::size_t triangle, std::size_t vertex);

}  // namespace filigree
