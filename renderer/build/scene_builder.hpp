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
};

class SceneBuilder {
public:
    explicit SceneBuilder(Session& session) : session_(session) {}

    /// Loads the lights and places the objects, generating any geometry that is not cached after checking that
    /// all of it and `other_bytes` fit in memory.
    std::vector<PlacedObject> place_objects(const Description& scene, double other_bytes);
    /// Returns the world-space extent of the scene's geometry, over the whole animation if it has keyframes,
    /// and reports the scene's warnings. Several extents may be added up, to frame a series of pictures alike.
    Extent measure(const Description& scene, double other_bytes);
    /// The combined extent of all the scenes of a series. The first scene's geometry stays cached.
    Extent measure_series(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// Throws if the geometry of any of these scenes cannot be made. It skips geometry that measure_series has
    /// already made.
    void check_geometry(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// Finds what all the frames of an animation must have in common. The first frame's geometry stays cached.
    AnimationLook survey(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// Builds the scene for tracing, with the camera framed on `extent` and the floors under it. The result may
    /// outlive the builder.
    BuiltScene build(const Description& scene, const Extent& extent, const BuildOptions& options,
                     double other_bytes);

private:
    Extent measure_alone(const Description& scene, double other_bytes);

    Session& session_;
    GeometryCache geometry_;
    LightCache lights_;
    /// The geometry_record() of each object of a series that has been measured or checked.
    std::set<std::string> measured_;
    /// The animation that was measured last, and its extent.
    std::pair<std::shared_ptr<const Timeline>, Extent> animation_;
};

}  // namespace filigree
