// An object's geometry, generated and ready to be framed, traced or exported.
#pragma once

#include <memory>
#include <variant>

#include "renderer/objects/plan.hpp"
#include "renderer/trace/extent.hpp"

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
};

/// What an affine attractor with an automatic radius needs, to be cut again for a view.
struct Recut {
    DeepAffine deep;
    bool crowded = false;  ///< Whether so many pieces lie around each point that descending them is slow.
    double boldness = 0;   ///< As boldness_of has it, where the scene leaves the iterations open.
};

/// A floor has no geometry of its own: its height depends on the rest of the scene.
using Geometry = std::variant<std::monostate, PointSet, Yarn, TriangleSet, DeepPatches, DeepAffine>;

struct Body {
    Plan plan;
    Geometry geometry;
    Extent extent;
    Labelling labelling = Labelling::none;
    std::size_t label_count = 1;
    bool label_by_order = false;  ///< Whether a strand's label is its order, rather than its chart.
    bool discs = false;
    bool surface_normals = false;
    /// For an affine attractor that lies in a plane, that plane's normal.
    std::optional<Vec3> plane;
    std::optional<Recut> recut;
    /// The closed surface that the points stand for, where they are shaded as it and leave no gaps.
    std::optional<DeepPatches> solid;

    std::uint32_t label_of(const Strand& strand) const { return label_by_order ? strand.order : strand.chart; }
};

Body generate_body(const ObjectSettings& object, const Model& model, const Plan& plan);

/// The same object with other geometry, which cannot be cut again.
Body with_geometry(const Body& body, Geometry geometry);

}  // namespace filigree
