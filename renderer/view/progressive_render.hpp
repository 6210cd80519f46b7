// The pictures of one state of the live view: drafts at once, and then the render, round by round.
#pragma once

#include "renderer/api/render.hpp"

namespace filigree {

/// PNG files of one picture.
struct EncodedPngs {
    std::shared_ptr<const std::string> shown;
    /// As `render` writes it. It is null for a draft, which has no legend or insets.
    std::shared_ptr<const std::string> figure;
};

class ProgressiveRender {
public:
    /// `draft_factor` is the size of the first picture, beside the scene's. Takes hand it on, and fit it to how
    /// slow the scene is. Throws Interrupted at the session's cancel, as `next` does.
    ProgressiveRender(Description scene, SceneBuilder& scene_builder, const Extent& extent, Session& session,
                      double& draft_factor);

    bool finished() const { return finished_; }
    /// The next picture. After an interruption, the next call goes on.
    EncodedPngs next();
    /// A pixel of the latest picture has had this many; 0 for one with fewer pixels than the scene.
    int samples() const { return samples_; }

    const Description& scene() const { return scene_; }
    /// Of the drafts.
    const RenderScene& built() const { return built_; }

private:
    EncodedPngs next_draft();
    EncodedPngs next_round();
    EncodedPngs pngs_of(const Picture& picture) const;

    Description scene_;
    SceneBuilder& scene_builder_;
    Extent extent_;
    Session& session_;
    double& draft_factor_;
    BuiltScene built_;
    int drafts_ = 0, samples_ = 0;
    double factor_;  // Of the next draft.
    bool is_exact_ = false, finished_ = false;
    std::unique_ptr<Render> render_;
};

/// A first draft is never larger.
inline constexpr double largest_draft_factor = 1.0 / 6;

}  // namespace filigree
