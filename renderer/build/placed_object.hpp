// A scene's objects once their geometry is made: what copies share, and where each of them stands.
#pragma once

#include <map>

#include "renderer/schema/description.hpp"

namespace filigree {

/// The geometry that the copies of an object share, in its own coordinates, and what has been made of it.
struct Prototype {
    Model model;  ///< Its `generate` has been called, and must not be called again.
    std::shared_ptr<const Geometry> geometry;
    std::vector<std::string> warnings = {};  ///< Those that loading gave.

    // These caches keep only what the latest scene asked for.
    std::map<std::array<double, 10>, Extent> extents = {};  ///< By the rotation's numbers and the grid's side.
    std::map<Refinement, std::shared_ptr<const Geometry>> refinements = {};
    std::map<std::pair<const Geometry*, ShapeOptions>, std::shared_ptr<const Shape>> shapes = {};
};

struct PlacedObject {
    std::shared_ptr<Prototype> prototype;
    Similarity placement;
    Extent extent;                     ///< In the world, of what the cuts leave. A floor's is empty.
    std::vector<Plane> planes = {};    ///< Of its cuts, in the world.
    std::optional<Extent> uncut = {};  ///< The extent before the cuts, if it has any.
    double reveal = 1;                 ///< The share of its yarn that is drawn.

    const Geometry& geometry() const { return *prototype->geometry; }
};

inline Extent extent_of(const std::vector<PlacedObject>& all_placed) {
    Extent extent;
    for (const PlacedObject& placed : all_placed) extent.add(placed.extent);
    return extent;
}

}  // namespace filigree
