// Takes a description to a RenderScene, keeping geometry and hierarchies for as long as later descriptions
// still use them.
#pragma once

#include <set>

#include "renderer/build/film_survey.hpp"
#include "renderer/build/geometry_cache.hpp"
#include "renderer/build/picture_setup.hpp"
#include "renderer/studio/framing.hpp"

namespace filigree {

/// What a picture is traced from, and what is added to it afterwards.
struct BuiltScene : RenderScene {
    Annotations annotations = {};
    std::string corrections = {};  ///< For the record: what tells this picture from others of the same keys.
};

class SceneBuilder {
public:
    explicit SceneBuilder(Session& session) : session_(session) {}

    /// Generates what is missing, after checking that all of it and `other_bytes` fit in memory.
    std::vector<PlacedObject> place_objects(const Description& scene, double other_bytes);
    /// Where the scene's geometry is. Several may be added up, to frame a series alike. It passes the scene's
    /// warnings on. For a scene with keyframes, it is that of the whole animation.
    Extent measure(const Description& scene, double other_bytes);
    /// Where the geometry of all the scenes of a series is. The first one's is kept.
    Extent measure_series(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// Makes sure that the geometry of each of these scenes can be made, as far as measuring has not shown
    /// that.
    void check_geometry(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// What all the frames of a film must have in common. The first one's geometry is kept.
    FilmLook survey(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// The camera and floors go by `extent`. The result may outlive the builder.
    BuiltScene build(const Description& scene, const Extent& extent, const BuildOptions& options,
                     double other_bytes);

private:
    Extent measure_alone(const Description& scene, double other_bytes);

    Session& session_;
    GeometryCache geometry_;
    LightCache lights_;
    std::set<std::string> measured_;                                // The records of a series' geometry.
    std::pair<std::shared_ptr<const Timeline>, Extent> animation_;  // The latest that was measured.
};

}  // namespace filigree
