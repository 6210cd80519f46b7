// An object's geometry in its own coordinates, ready to be framed, traced or exported.
#pragma once

#include <memory>
#include <variant>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"
#include "primitives/solid/solid_system.hpp"
#include "primitives/surface/bezier.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {

/// An attractor that is not stored, but found by descending its maps for each ray.
struct DeepPatches {
    std::vector<Patch> patches;
    int iterations;
    std::optional<double> radius;
};

struct DeepAffine {
    AffineSystem system;
    AttractorBounds bounds;
    int iterations;
    std::optional<double> radius;  ///< Without it, each piece is drawn at its own size.
    bool by_view = false;          ///< Whether a piece is drawn whole once it is smaller than a pixel.
    /// The attractor's points that lie farthest in 26 directions, in the maps' space.
    std::vector<Vec3> outermost = {};
};

/// An endless, level plane.
struct Ground {
    std::optional<double> height;  ///< Without it, just under the rest of the scene.
    double lift = 0;               ///< Added to either.
    bool shadow_only = false;
};

using Geometry = std::variant<Ground, PointSet, Yarn, TriangleSet, DeepPatches, DeepAffine, SolidPieces>;

/// What an affine attractor with an automatic radius needs, to be cut again for a view.
struct Recut {
    DeepAffine deep;
    bool open_ended = false;  ///< Whether the scene leaves the iterations open.
    bool descendable = true;  ///< Whether a ray could descend the maps at all.
    bool crowded = false;     ///< Whether so many pieces lie around each point that descending them is slow.
    double boldness = 0;  ///< How much it needs a stroke to be seen: 1 for a thread or a dust, 0 for an area.
};

/// How primitives are drawn and labelled.
struct Style {
    Labelling labelling = Labelling::none;
    std::size_t label_count = 1;
    std::uint32_t Strand::*strand_label = &Strand::chart;
    bool discs = false;
    bool surface_normals = false;
    bool may_enclose = false;  ///< Whether triangles that close up hold a solid.
    /// For points that lie in a plane, that plane's normal.
    std::optional<Vec3> plane = {};
    LabelKind label_kind = LabelKind::index;
    bool measured = false;  ///< Whether it is a user's data, which may lie far out, and repeat itself.

    std::uint32_t label_of(const Strand& strand) const { return strand.*strand_label; }
};

struct Body : Style {
    Geometry geometry;
    std::optional<Recut> recut = {};
    /// The closed surface that the points stand for, where they are shaded as it and leave no gaps.
    std::optional<DeepPatches> solid = {};
    /// What lies outside this are strays, for which framing makes no room.
    std::optional<Box> framed = {};
    /// Points of what the geometry tends to, if its own are too few to show whether that is flat.
    std::vector<Vec3> witnesses = {};

    const Ground* ground() const { return std::get_if<Ground>(&geometry); }
    /// The same look with other geometry, which cannot be cut again.
    Body with(Geometry other) const { return {Style(*this), std::move(other)}; }
};

}  // namespace filigree
