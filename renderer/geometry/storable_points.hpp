// A base for the kinds of geometry whose points are either stored or found by descending an attractor's maps.
#pragma once

#include "renderer/geometry/kinds/points.hpp"

namespace filigree {

/// An export always builds the geometry with stored points, so the export functions forward to `stored`.
struct StorablePoints {
    std::optional<PointsGeometry> stored;

    double triangle_count(double primitives, int sides) const {
        return stored.value().triangle_count(primitives, sides);
    }
    ExportedMesh take_mesh(const ExportRequest& request) const { return stored.value().take_mesh(request); }
    std::optional<ExportPart> take_points_or_lines(const ExportRequest& request) {
        return stored.value().take_points_or_lines(request);
    }
    void visit_stored(const PrimitiveVisitor& visitor) const {
        if (stored) stored->visit_stored(visitor);
    }
};

}  // namespace filigree
