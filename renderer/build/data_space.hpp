// The data's own values, in which axes, labels and scale bars are given: where they lie in the world, the box
// around the data, and what `axes.aspect` and `axes.limits` do to the objects.
#pragma once

#include "renderer/build/held_look.hpp"
#include "renderer/build/placed_object.hpp"

namespace filigree {

/// From the data's values to the world. They are those of the object that `axes.object` names, or of all
/// objects if those are placed alike, or else the scene's.
Affine data_frame(const Description& scene);

/// Where a scene's geometry is, in one picture or in all of a series.
struct SceneExtent : Extent {
    SceneExtent(Extent extent = {}) : Extent(std::move(extent)) {}

    /// Merges in the extent of another picture.
    void add(const SceneExtent& other);
    /// Takes in the series of files, when all the pictures have been added.
    void settle();

    // These are in the data's values, and are set only for a scene with axes and for a portrait.
    Box data_box;  ///< Around the geometry.
    Box rows_box;  ///< Around the centres of its beads and yarn, so that it has no thickness for flat data.
    /// For a scene that may be stretched: the `rows_box` of its objects as the scene places them.
    std::optional<Box> aspect_basis;
    HeldLook held;
    /// Once `settle` has found series of files: a digest of all that their pictures share. Otherwise it is
    /// empty.
    std::string series_digest;
};

/// The extent of these objects, and of the box of their axes. If the picture is `one_of_many`, series of files
/// are left to SceneExtent::settle.
SceneExtent scene_extent(const Description& scene, const std::vector<PlacedObject>& all_placed,
                         bool one_of_many);

/// The box of the axes, in the data's values.
Box axes_box(const Description& scene, const SceneExtent& extent);

/// Adds the box of the axes to an extent, if the scene draws one.
void add_axes_box(const Description& scene, SceneExtent& extent);

/// The scale that gives a portrait proportions which suit the picture, if its own do not. Its axes seldom have
/// the same units.
std::optional<Vec3> portrait_stretch(const Description& scene, const std::optional<Box>& aspect_basis);

/// Stretches the objects as `axes.aspect` asks or as suits a portrait, and adds a cut for each end of
/// `axes.limits`.
Description arranged(Description scene, const std::optional<Box>& aspect_basis);
/// The same, and with the look that the pictures of this extent share.
Description arranged(const Description& scene, const SceneExtent& extent);

/// Removes the cuts of limits that lie clear of every object, since a cut object is slower to trace. Returns
/// whether there were any.
bool drop_idle_limits(Description& scene, const std::vector<PlacedObject>& all_placed);

/// Throws an InputError if the limits hold none of the geometry.
void check_limits(const Description& scene, const std::vector<PlacedObject>& all_placed);

}  // namespace filigree
