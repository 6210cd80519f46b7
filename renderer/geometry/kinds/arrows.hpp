// Arrows, each a round shaft with a conical head.
#pragma once

#include "renderer/geometry/kind.hpp"
#include "renderer/shapes/triangles.hpp"

namespace filigree {

/// An arrow takes 32 bytes until it is traced or exported, and only then becomes triangles.
struct ArrowsGeometry : SameInEveryView<ArrowsGeometry>, ExportedAsMesh {
    /// The head's radius and length, in radii of the shaft.
    static constexpr double head_radius = 2.5, head_length = 7;

    LocalSpace space;
    Buffer<Ball> ends;             ///< Each arrow's tail, with the radius of its shaft, and then its tip.
    Buffer<std::uint32_t> labels;  ///< One for each arrow, or none.
    Buffer<float> opacities = {};  ///< One for each arrow, or none.

    Outline outline() const {
        PointSet set{space, {}, {}, {}};
        each_arrow([&](const Arrow& arrow) {
            for (const Vec2& corner : arrow.profile)
                set.points.push_back(LocalSpace().ball(arrow.tail + corner.y() * arrow.axes.z, corner.x()));
        });
        return Outline(std::move(set));
    }

    /// Many arrows are each small in the picture, and so need fewer sides.
    int traced_sides() const {
        return static_cast<int>(std::clamp(4e5 / static_cast<double>(ends.size() + 1), 6.0, 48.0));
    }

    static ShapeOptions shape_options(const Detail& detail) {
        return {.role = detail.enclosing_role(), .see_through = detail.see_through};
    }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& request) const {
        return make_triangles(request.builder, std::make_shared<const TriangleSet>(mesh(traced_sides())),
                              request.traits.label_kind, request.options);
    }

    static double triangle_count(double arrows, int sides) { return 6 * arrows * sides; }
    ExportedMesh take_mesh(const ExportRequest& request) const {
        return {.triangles = mesh(request.sides), .closed = true, .smooth = true};
    }
    static void visit_stored(const PrimitiveVisitor& /*visitor*/) {}

private:
    struct Arrow {
        Vec3 tail;
        Basis axes;
        std::array<Vec2, 5> profile;  ///< Distances from the axis and along it, from the tail to the tip.
        std::size_t number;
    };

    /// Arrows of no length are passed over. A short one is made thinner, so that its head is half of it.
    template <class Visit>
    void each_arrow(const Visit& visit) const {
        for (std::size_t i = 0; i + 1 < ends.size(); i += 2) {
            const Vec3 step = ends[i + 1].centre() - ends[i].centre();
            const double length = step.norm(),
                         radius = std::min<double>(ends[i].radius, length / (2 * head_length));
            const double neck = length - head_length * radius;
            if (radius > 0)
                visit(Arrow{ends[i].centre(),
                            Basis(step / length),
                            {Vec2(0, 0), Vec2(radius, 0), Vec2(radius, neck), Vec2(head_radius * radius, neck),
                             Vec2(0, length)},
                            i / 2});
        }
    }

    /// Turns the line from one corner of the profile to the next about the arrow's axis.
    static void add_band(TriangleSet& set, const Arrow& arrow, const Vec2& from, const Vec2& to, int sides) {
        const auto first = static_cast<std::uint32_t>(set.vertices.size());
        const Vec2 normal = Vec2(to.y() - from.y(), from.x() - to.x()).normalized();
        for (int k = 0; k < sides; ++k) {
            const Vec3 out =
                arrow.axes.to_world({std::cos(2 * pi * k / sides), std::sin(2 * pi * k / sides), 0});
            for (const Vec2& corner : {from, to}) {
                set.vertices.push_back(
                    LocalSpace().ball(arrow.tail + corner.x() * out + corner.y() * arrow.axes.z, 0));
                set.normals.push_back(PackedNormal::pack(normal.x() * out + normal.y() * arrow.axes.z));
            }
            const std::uint32_t here = first + 2 * k, next = first + 2 * ((k + 1) % sides);
            if (from.x() > 0) set.triangles.push_back({here, next, here + 1});
            if (to.x() > 0) set.triangles.push_back({next, next + 1, here + 1});
        }
    }

    TriangleSet mesh(int sides) const {
        TriangleSet set{space, {}, {}, {}, {}};
        each_arrow([&](const Arrow& arrow) {
            for (std::size_t k = 1; k < arrow.profile.size(); ++k)
                add_band(set, arrow, arrow.profile[k - 1], arrow.profile[k], sides);
            if (!labels.empty()) set.labels.resize(set.triangles.size(), labels[arrow.number]);
            if (opacities.empty()) return;
            const float opacity = opacities[arrow.number];
            set.opacities.resize(set.triangles.size(), {opacity, opacity, opacity});
        });
        return set;
    }
};

}  // namespace filigree
