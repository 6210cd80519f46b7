// What a kind of geometry offers. Each is a struct in a file of its own in kinds/, and has all of these:
//
//   Outline outline() const
//       Balls that stand for it when the picture is framed.
//   Refinement refinement(const Detail&) const
//   std::optional<some kind> refined(const Refinement&, const GeometryTraits&, const Warn&) const
//       The view's settings that change its primitives, and the geometry that is then traced in its place.
//   ShapeOptions shape_options(const Detail&) const
//   std::shared_ptr<const Shape> make_shape(const ShapeRequest&) const
//       The view's settings that its Shape depends on, and that Shape.
//   double triangle_count(double primitives, int sides) const
//   ExportedMesh take_mesh(const ExportRequest&)
//       An upper bound on the triangles exported, given the count in the object's Cost, and the exported mesh.
//   std::optional<ExportPart> take_points_or_lines(const ExportRequest&)
//       The points or lines that a PLY file gets in place of triangles, with the cuts applied.
//   void visit_stored(const PrimitiveVisitor&) const
//       Passes the points, yarn, triangles or density that it holds to the visitor, for measuring, counting and
//       the rasterizer in bench/. A kind that holds none does nothing.
//
// Geometry calls each of them on every kind, so a kind that lacks one does not compile. The two bases at the
// end of this file supply defaults to a kind that inherits them. The `take_` functions may consume the kind's
// arrays.
#pragma once

#include <functional>
#include <span>

#include "primitives/base/error.hpp"
#include "primitives/io/write/export_part.hpp"
#include "primitives/solid/polyhedron.hpp"
#include "renderer/accel/bvh_builder.hpp"
#include "renderer/density/density.hpp"
#include "renderer/geometry/detail.hpp"
#include "renderer/geometry/outline.hpp"
#include "renderer/shapes/bead_style.hpp"

namespace filigree {

/// What every kind of geometry has.
struct GeometryTraits {
    LabelKind label_kind = LabelKind::index;
    std::size_t label_count = 1;  ///< How many different labels there are, if they are indices.
    /// Whether it is a user's data, which may lie far from the origin, and whose lines may retrace themselves.
    bool is_user_data = false;
    FramingHints framing = {};
};

struct ShapeRequest {
    const BvhBuilder& builder;
    const ShapeOptions& options;
    /// Only a shape that is never cached, such as a floor's, may depend on this as well as on `options`.
    const Detail& detail;
    const GeometryTraits& traits;
    std::shared_ptr<const void> owner;

    /// A pointer to one of the geometry's members that keeps the geometry alive, for a shape that uses it in
    /// place.
    template <class Member>
    std::shared_ptr<const Member> shared(const Member& member) const {
        return {owner, &member};
    }
};

struct ExportRequest {
    const GeometryTraits& traits;
    std::span<const Plane> cuts;
    int sides;  ///< The number of sides around a tessellated tube or ball.
};

struct ExportedMesh {
    TriangleSet triangles;
    /// Whether the mesh bounds a solid. If unset, that is found from the triangles.
    std::optional<bool> closed = {};
    bool smooth = false;         ///< Whether it stands for a curved surface.
    bool is_cut = false;         ///< Whether the request's cuts have been made already.
    double thinnest = infinity;  ///< The least width of its strands, in the world.
};

/// One function for each type of stored primitive. Those that are left out do nothing.
struct PrimitiveVisitor {
    std::function<void(const PointSet&, const BeadStyle&)> points = [](const PointSet&, const BeadStyle&) {};
    std::function<void(const Yarn&, StrandLabel)> yarn = [](const Yarn&, StrandLabel) {};
    std::function<void(const TriangleSet&)> triangles = [](const TriangleSet&) {};
    std::function<void(const std::shared_ptr<const DensityPoints>&)> density = [](const auto&) {};
};

/// The options for a shape of stored primitives. `count` is how many points or segments a WideBvh would hold,
/// and is 0 for a shape that cannot use one.
ShapeOptions stored_shape_options(const Detail& detail, std::size_t count);

/// A base for a kind whose primitives are the same in every view.
template <class Kind>
struct SameInEveryView {
    Refinement refinement(const Detail& /*detail*/) const { return {}; }
    std::optional<Kind> refined(const Refinement& /*refinement*/, const GeometryTraits& /*traits*/,
                                const Warn& /*warn*/) const {
        return std::nullopt;
    }
};

/// A base for a kind that every export gets as triangles.
struct ExportedAsMesh {
    static std::optional<ExportPart> take_points_or_lines(const ExportRequest& /*request*/) {
        return std::nullopt;
    }
};

}  // namespace filigree
