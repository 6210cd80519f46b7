// Makes the RenderScene for one picture, from a Description and its placed objects.
#pragma once

#include "renderer/build/overlay_plan.hpp"
#include "renderer/build/placed_object.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/shade/render_scene.hpp"
#include "renderer/studio/light_cache.hpp"

namespace filigree {

/// The options for building one picture, mostly about its part in a frame sequence or a sheet.
struct BuildOptions {
    /// Whether framing must keep the model in view throughout a full turn.
    bool turning = false;
    /// How far the model has turned, anticlockwise from above.
    double degrees = 0;
    /// Whether the picture is a frame of an animation, and so may be empty while yarn begins to be revealed.
    bool in_animation = false;
    /// Whether the picture is a quick preview, which reuses whatever detail is cached and gives no warnings.
    bool draft = false;
    /// Whether the picture is a panel of a sheet.
    bool in_sheet = false;
    /// The room that every frame of the animation keeps for legends.
    LegendSlots legend_slots = {};
    /// Whether a sweep changes the camera or the axes from frame to frame.
    bool sweeps_view = false;
    /// Whether a sweep changes what is revealed.
    bool sweeps_reveal = false;
};

/// Whether keyframes take the camera round the model, which must then be framed as if it turned.
bool is_orbited(const Description& scene);

/// Works out once what a picture and its insets have in common: the framing, the floor and the paints. The
/// constructor's other arguments than `extent` must outlive the PictureSetup.
class PictureSetup {
public:
    /// The camera is framed on `extent`, and the floors are placed under it.
    PictureSetup(const Description& scene, const std::vector<PlacedObject>& all_placed, SceneExtent extent,
                 const BuildOptions& options, const LightCache& lights, Session& session);

    /// The view before any turntable has turned it, and the point that it looks at.
    const View& view() const { return whole_; }
    const Vec3& pivot() const { return pivot_; }
    const OverlayPlan& overlay_plan() const { return overlay_; }

    /// Builds the RenderScene of the whole picture, or of one of its insets.
    RenderScene render_scene(const std::optional<InsetPlace>& inset = {}) const;

private:
    /// The Detail that each object needs. Pixel sizes come from `still`, the view before a turntable has turned
    /// it, so that all frames get the same pieces.
    std::vector<Detail> details_for(const View& still, const View& turned) const;
    void add_appearances(RenderScene& built, const std::vector<Instance>& instances) const;

    const Description& scene_;
    const std::vector<PlacedObject>& all_placed_;
    SceneExtent extent_;
    const BuildOptions& options_;
    const LightCache& lights_;
    Session& session_;

    Vec3 pivot_;  // What the camera looks at, and a turntable turns about.
    OverlayPlan overlay_;
    View whole_;
    double floor_level_;
    bool has_studio_floor_;
    std::vector<Paint> paints_;
};

}  // namespace filigree
