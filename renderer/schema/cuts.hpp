// A scene's [[cut]] tables, and the planes that they give each object.
#pragma once

#include "primitives/solid/polyhedron.hpp"
#include "renderer/objects/object.hpp"

namespace filigree {

struct Cut {
    Vec3 point = Vec3::Zero();
    Vec3 normal = Vec3::UnitZ();
    /// The indices of the objects to cut. If it is unset, all but floors are cut.
    std::optional<std::vector<std::int64_t>> objects;
    std::optional<Color> color;
    Origin origin;
    bool is_limit = false;  ///< Whether it stands for one end of `axes.limits`, and not for a [[cut]].

    Plane plane() const { return {normal.normalized(), normal.normalized().dot(point)}; }
    bool applies_to(const std::vector<Object>& all, std::size_t number) const;
};

/// The world-space planes of the cuts that apply to object `number`. The plane of a cut that has a colour
/// carries a label that selects the colour.
std::vector<Plane> cut_planes(const std::vector<Cut>& cuts, const std::vector<Object>& objects,
                              std::size_t number);

/// The colour of each cut, in order, for Paint::cut_colors. It is black for a cut that has none.
std::vector<Color> cut_colors(const std::vector<Cut>& cuts);

}  // namespace filigree
