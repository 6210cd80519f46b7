// What one picture needs of one object's geometry. It is worked out once from the view, and handed down.
#pragma once

#include <compare>
#include <optional>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/cloud/window.hpp"
#include "primitives/packing/seen_balls.hpp"
#include "primitives/solid/polyhedron.hpp"
#include "renderer/geometry/extent.hpp"
#include "renderer/shapes/shape.hpp"
#include "renderer/shapes/similarity.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

struct Detail {
    ShapeRole role = ShapeRole::surface;
    Window reveal = {};
    bool see_through = false;  ///< Whether the object has an `opacity` below 1, or a column of them.
    double opacity = 1;

    Similarity placement = {};  ///< From the geometry's own coordinates to the world.
    LocalCamera camera = {};    ///< In the geometry's own coordinates.
    double pixel_size = 0;      ///< The height of a pixel at the object, in the world.
    double floor_level = 0;     ///< The height in the world at which a floor lies just under the scene.

    /// The size and the count of samples of the whole picture, so that a crop or a shard gets the same detail.
    std::array<int, 2> image_size{1, 1};
    double samples = 0;

    /// The view and the object's cuts, in the world.
    View view = {Vec3::Zero(), Vec3::UnitX(), Vec3::UnitZ(), Vec3::UnitY(), Vec3::UnitZ()};
    std::vector<Plane> cuts = {};
    bool is_glass = false;

    /// The role of a shape that must know its inside to tell where a see-through ray enters it.
    ShapeRole enclosing_role() const { return see_through ? ShapeRole::solid : role; }
};

/// The part of a Detail that makes a kind of geometry trace substitute primitives in place of its own. It is
/// the key under which the substitutes are cached, so a kind sets only the members that matter to it.
struct Refinement {
    /// In the geometry's own coordinates, the radius below which an attractor's pieces need not be split.
    std::optional<double> finest_radius = {};
    double most_pieces = 0;  ///< How many of those pieces it pays to store.
    Window reveal = {};
    bool limit_surface = false;  ///< Whether the smooth surface takes the place of the points that lie on it.
    std::optional<Sight> sight = {};  ///< For geometry that makes only what the view can see.

    auto operator<=>(const Refinement&) const = default;
};

/// The camera in the own coordinates of geometry that has this placement.
LocalCamera local_camera(const View& view, const Similarity& placement);
/// The view and the cuts in the geometry's own coordinates.
Sight sight_of(const Detail& detail);
/// The height of a pixel, in the world, at the nearer parts of some geometry.
double pixel_size_at(const Extent& extent, const View& view);
/// The largest radius that a piece of this attractor can have while it is smaller than a pixel.
double largest_leaf(const Detail& detail, const AffineSystem& system, const AttractorBounds& bounds);
/// The height at which a floor lies just under the scene.
double floor_level_of(const Extent& scene);

}  // namespace filigree
