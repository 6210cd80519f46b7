// Converts generated geometry to the form that export formats need: vertices, with edges and faces between
// them.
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

    /// Calls `visit` for each vertex, with its position and radius in world space. Without `with_colors`, all
    /// vertices are black.
    void each_vertex(
        bool with_colors,
        const std::function<void(const Vec3& position, double radius, const Srgb8& color)>& visit) const;
};

ExportPart export_part(PointSet set);
/// Converts strands to edges. The vertex at which a strand closes or forks is shared rather than repeated.
ExportPart export_part(Yarn yarn, StrandLabel strand_label);
/// A vertex without a label of its own gets the label of the last triangle that uses it.
ExportPart export_part(TriangleSet set);

/// The label at one corner of a triangle: the vertex's label if vertices have labels, and otherwise the
/// triangle's. A triangle on the face of a cut that has its own colour always keeps its label.
std::uint32_t corner_label(const TriangleSet& set, std::size_t triangle, std::size_t vertex);

}  // namespace filigree
