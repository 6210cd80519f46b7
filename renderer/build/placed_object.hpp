// A scene's objects once their geometry is made: what copies share, and where each of them stands.
#pragma once

#include <map>

#include "renderer/schema/description.hpp"

namespace filigree {

/// The geometry that the copies of an object share, in its own coordinates, with caches of what is derived from
/// it.
struct Prototype {
    Model model;  ///< Its `generate` has been called, and must not be called again.
    std::shared_ptr<const Geometry> geometry;
    std::vector<std::string> warnings = {};  ///< The warnings from loading the model.

    // These caches keep only what the latest scene asked for.
    /// Extents of the rotated geometry, keyed by the rotation matrix's nine numbers and the grid's cells per
    /// side.
    std::map<std::array<double, 10>, Extent> extents = {};
    std::map<Refinement, std::shared_ptr<const Geometry>> refinements = {};
    std::map<std::pair<const Geometry*, ShapeOptions>, std::shared_ptr<const Shape>> shapes = {};
};

struct PlacedObject {
    std::shared_ptr<Prototype> prototype;
    Similarity placement;
    /// The world-space extent of what the cuts leave. It is empty for a floor.
    Extent extent;
    /// The world-space planes of the cuts that apply to the object.
    std::vector<Plane> planes = {};
    /// The extent before the cuts. It is set only if the object is cut.
    std::optional<Extent> uncut = {};

    const Geometry& geometry() const { return *prototype->geometry; }
    /// The points that are counted in place of tracing the object, or null.
    std::shared_ptr<const DensityPoints> density() const {
        std::shared_ptr<const DensityPoints> found;
        geometry().visit_stored({.density = [&](const auto& points) { found = points; }});
        return found;
    }
};

inline Extent extent_of(const std::vector<PlacedObject>& all_placed) {
    Extent extent;
    for (const PlacedObject& placed : all_placed) extent.add(placed.extent);
    return extent;
}

}  // namespace filigree
