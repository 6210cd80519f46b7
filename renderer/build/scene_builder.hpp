// Takes a description to a RenderScene, keeping geometry and hierarchies for as long as later descriptions
// still use them.
#pragma once

#include <set>

#include "renderer/build/animation_survey.hpp"
#include "renderer/build/geometry_cache.hpp"
#include "renderer/build/picture_setup.hpp"
#include "renderer/studio/framing.hpp"

namespace filigree {

/// A RenderScene, with the annotations and the record's notes that are added to its picture after tracing.
struct BuiltScene : RenderScene {
    Annotations annotations = {};
    /// The result of corrections_of(), for the record: what sets this picture apart from others with the same
    /// keys.
    std::string corrections = {};
    OverlayPlan overlay_plan = {};

    /// Fills in the annotations' overlay, unless that is done. `build` leaves it, so that tracing need not wait
    /// for the fonts to load.
    void annotate(const Warn& warn);
};

/// The camera that framing gives a scene.
struct ChosenView {
    View view;
    Vec3 target;        ///< What it is framed on. It need not lie on the view's axis.
    Affine data_frame;  ///< From the data's values to the world.
};

/// The scales of densities, by the numbers of their objects.
using DensityScales = std::map<std::size_t, std::shared_ptr<const DensityScale>>;

class SceneBuilder {
public:
    explicit SceneBuilder(Session& session) : session_(session) {}

    /// Loads the lights and places the objects, generating any geometry that is not cached after checking that
    /// all of it and `other_bytes` fit in memory.
    std::vector<PlacedObject> place_objects(const Description& scene, double other_bytes);
    /// Returns the world-space extent of the scene's geometry, over the whole animation if it has keyframes,
    /// and reports the scene's warnings.
    SceneExtent measure(const Description& scene, double other_bytes);
    /// The combined extent of scenes that share one camera, such as a sheet's panels.
    SceneExtent measure_together(const std::vector<Description>& scenes, double other_bytes);
    /// The combined extent of all the scenes of a series. The first scene's geometry stays cached.
    SceneExtent measure_series(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// Throws if the geometry of any of these scenes cannot be made. It skips geometry that measure_series has
    /// already made.
    void check_geometry(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// Finds what all the frames of an animation must have in common. The first frame's geometry stays cached.
    AnimationLook survey(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// Builds the scene for tracing, with the camera framed on `extent` and the floors under it. The result may
    /// outlive the builder.
    BuiltScene build(const Description& given, const SceneExtent& extent, const BuildOptions& options,
                     double other_bytes);
    /// The camera that `build` would give a still, without building anything to trace.
    ChosenView choose_view(const Description& scene, const SceneExtent& extent);
    /// The scene with `axes.aspect` and `axes.limits` turned into placements and cuts, for an export.
    Description arrange(const Description& scene);

private:
    /// A scene as it is traced, with its objects and its annotations beside the picture.
    struct Staged {
        Description scene;
        std::vector<PlacedObject> placed;
        Annotations annotations;
    };
    using SceneAt = std::function<Description(int)>;

    /// SceneExtent::aspect_basis, over all of these scenes.
    std::optional<Box> aspect_basis(int count, const SceneAt& scene_at, double other_bytes);
    /// These three leave their result to be settled. `one_of_many` is as in scene_extent.
    SceneExtent measure_with(const Description& scene, const std::optional<Box>& basis, bool one_of_many,
                             double other_bytes);
    SceneExtent measure_alone(const Description& given, const std::optional<Box>& basis, bool one_of_many,
                              double other_bytes);
    SceneExtent measure_series_with(int count, const SceneAt& scene_at, std::optional<Box> basis,
                                    double other_bytes);
    Staged stage(const Description& given, const SceneExtent& extent, const BuildOptions& options,
                 double other_bytes, const Warn& warn);
    /// The scales that all the frames of a film, or the panels of a sheet, share. A still has none.
    DensityScales held_density_scales(const Description& given, const SceneExtent& extent,
                                      const BuildOptions& options, double other_bytes);

    Session& session_;
    GeometryCache geometry_;
    LightCache lights_;
    /// The geometry_record() of each object of a series that has been measured or checked.
    std::set<std::string> measured_;
    /// The animation that was measured last, and its extent.
    std::pair<std::shared_ptr<const Timeline>, SceneExtent> animation_;
    /// The last result of `held_density_scales`, with the moments that it is from.
    std::optional<std::pair<std::shared_ptr<const std::vector<Description>>, DensityScales>> density_scales_;
};

}  // namespace filigree
