// Makes what one picture is traced from, out of a scene and its placed objects.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/shade/render_scene.hpp"
#include "renderer/studio/light_cache.hpp"

namespace filigree {

/// How a picture stands in a series.
struct BuildOptions {
    bool turning = false;   ///< Whether framing must hold the model through a whole turn.
    double degrees = 0;     ///< How far the model has turned, anticlockwise from above.
    bool in_film = false;   ///< Whether it is a frame, which may be empty while yarn begins to be revealed.
    bool draft = false;     ///< Whether it is wanted at once, with any detail that is at hand, and no warnings.
    bool in_sheet = false;  ///< Whether it is a panel.
    LegendSlots legend_slots = {};  ///< Those of its film.
};

/// Whether keyframes take the camera round the model, which must then be framed as if it turned.
bool is_orbited(const Description& scene);

/// It works out once what the picture and its insets have in common: the framing, the floor and the paints. Its
/// arguments must outlive it.
class PictureSetup {
public:
    /// The camera and the floors go by `extent`.
    PictureSetup(const Description& scene, const std::vector<PlacedObject>& all_placed, const Extent& extent,
                 const BuildOptions& options, const LightCache& lights, Session& session);

    /// For the whole picture, or for one of its insets.
    RenderScene render_scene(const std::optional<InsetPlace>& inset = {}) const;

private:
    /// `still` is the view before a turntable has turned it, so that all frames get the same pieces.
    std::vector<Detail> details_for(const View& still, const View& turned) const;
    void add_appearances(RenderScene& built, const std::vector<Instance>& instances) const;

    const Description& scene_;
    const std::vector<PlacedObject>& all_placed_;
    const Extent& extent_;
    const BuildOptions& options_;
    const LightCache& lights_;
    Session& session_;

    Vec3 pivot_;  // What the camera looks at, and a turntable turns about.
    View whole_;
    double floor_level_;
    bool has_studio_floor_;
    std::vector<Paint> paints_;
};

}  // namespace filigree
