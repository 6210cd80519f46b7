// Points that are counted in the pixels, and neither kept nor traced.
#pragma once

#include "renderer/density/unseen.hpp"
#include "renderer/geometry/kind.hpp"

namespace filigree {

/// An export loads the object as stored points, and so never has this kind.
struct DensityGeometry : SameInEveryView<DensityGeometry>, ExportedAsMesh {
    std::shared_ptr<const DensityPoints> points;
    PointSet sample;  ///< It is for framing.

    DensityGeometry(DensityPoints counted, PointSet framed)
        : points(std::make_shared<const DensityPoints>(std::move(counted))), sample(std::move(framed)) {}

    Outline outline() const { return {sample.space, sample.points}; }

    static ShapeOptions shape_options(const Detail& /*detail*/) { return {}; }
    std::shared_ptr<const Shape> make_shape(const ShapeRequest& /*request*/) const {
        return make_unseen(world_bounds(sample.space, sample.points));
    }

    static double triangle_count(double /*primitives*/, int /*sides*/) { return 0; }
    static ExportedMesh take_mesh(const ExportRequest& /*request*/) {
        throw std::logic_error("a density is exported as points");
    }
    void visit_stored(const PrimitiveVisitor& visitor) const { visitor.density(points); }
};

}  // namespace filigree
