// An object's geometry, generated and ready to be framed, traced or exported.
#pragma once

#include <memory>
#include <variant>

#include "renderer/scene/extent.hpp"
#include "renderer/scene/plan.hpp"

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
    double radius;  ///< Unused at the limit, where a piece is drawn at its own size.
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

    std::uint32_t label_of(const Strand& strand) const { return label_by_order ? strand.order : strand.chart; }
};

Body generate_body(const ObjectSettings& object, const Model& model, const Plan& plan);

}  // namespace filigree
