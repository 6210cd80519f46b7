// Takes a description to a Shot, keeping geometry and hierarchies for as long as later descriptions still use
// them.
#pragma once

#include "renderer/scene/film_survey.hpp"
#include "renderer/scene/framing.hpp"
#include "renderer/scene/lights.hpp"
#include "renderer/scene/props.hpp"
#include "renderer/shade/shot.hpp"

namespace filigree {

/// How a picture stands in a series.
struct Pose {
    bool turning = false;   ///< Whether framing must hold the model through a whole turn.
    double degrees = 0;     ///< How far the model has turned, anticlockwise from above.
    bool in_film = false;   ///< Whether it is a frame, which may be empty while yarn begins to be revealed.
    bool draft = false;     ///< Whether it is wanted at once, with any detail that is at hand, and no warnings.
    bool in_sheet = false;  ///< Whether it is a panel.
    LegendSlots legend_slots = {};  ///< Those of its film.
};

/// Whether keyframes take the camera round the model, which must then be framed as if it turned.
bool is_orbited(const Description& scene);

class Stage {
public:
    explicit Stage(Session& session) : session_(session) {}

    /// Generates what is missing, after checking that all of it and `other_bytes` fit in memory.
    std::vector<Prop> props(const Description& scene, double other_bytes);
    /// Where the scene's geometry is. Several may be added up, to frame a series alike. It passes the scene's
    /// warnings on. For a scene with keyframes, it is that of the whole animation.
    Extent measure(const Description& scene, double other_bytes);
    /// Where the geometry of all the scenes of a series is. The first one's is kept.
    Extent measure_series(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// Makes sure that the geometry of each of these scenes can be made, as far as measuring has not shown
    /// that.
    void rehearse(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// What all the frames of a film must have in common. The first one's geometry is kept.
    FilmLook survey(int count, const std::function<Description(int)>& scene_at, double other_bytes);
    /// The camera and floors go by `extent`. The Shot may outlive the stage.
    Shot shoot(const Description& scene, const Extent& extent, const Pose& pose, double other_bytes);

private:
    Shot shoot_view(const Description& scene, const std::vector<Prop>& all, const Extent& extent,
                    const Pose& pose, const std::optional<InsetPlace>& inset);
    Extent measure_alone(const Description& scene, double other_bytes);

    Session& session_;
    Props props_;
    Lights lights_;
    std::set<std::string> measured_;                                // The records of a series' geometry.
    std::pair<std::shared_ptr<const Timeline>, Extent> animation_;  // The latest that was measured.
};

}  // namespace filigree
