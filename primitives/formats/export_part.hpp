// Generated geometry as other programs want it: vertices in world space, with edges and faces between them.
#pragma once

#include <functional>
#include <variant>

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"

namespace filigree {

struct ExportPart {
    std::variant<const PointSet*, const Yarn*, const TriangleSet*> geometry;
    /// The colour at a position in the world, of a vertex of the geometry, in a point, a strand or a triangle.
    std::function<Srgb8(const Vec3& position, std::size_t vertex, std::size_t owner)> color;

    /// Where a strand closes or forks, its vertex counts once.
    std::size_t vertex_count() const;
    std::size_t edge_count() const;
    std::size_t face_count() const;
    const Frame& frame() const;

    /// Without `with_colors`, all are black.
    void each_vertex(
        bool with_colors,
        const std::function<void(const Vec3& position, double radius, const Srgb8& color)>& visit) const;
    void each_edge(const std::function<void(std::uint32_t, std::uint32_t)>& visit) const;
    void each_face(const std::function<void(const std::array<std::uint32_t, 3>&)>& visit) const;
};

}  // namespace filigree
