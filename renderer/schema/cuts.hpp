// A scene's [[cut]] tables, and the planes that they give each object.
#pragma once

#include "primitives/solid/polyhedron.hpp"
#include "renderer/objects/object.hpp"

namespace filigree {

struct Cut {
    Vec3 point = Vec3::Zero();
    Vec3 normal = Vec3::UnitZ();
    std::optional<std::vector<std::int64_t>> objects;  ///< Without it, all but floors.
    std::optional<Color> color;
    Origin origin;

    Plane plane() const { return {normal.normalized(), normal.normalized().dot(point)}; }
    bool applies_to(const std::vector<Object>& all, std::size_t number) const;
};

/// In the world. Those of cuts with a colour have their labels.
std::vector<Plane> cut_planes(const std::vector<Cut>& cuts, const std::vector<Object>& objects,
                              std::size_t number);

/// For Paint::cut_colors.
std::vector<Color> cut_colors(const std::vector<Cut>& cuts);

}  // namespace filigree
