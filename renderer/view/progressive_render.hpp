// Renders one state of the live view progressively: quick drafts first, and then the full render, one round of
// samples at a time.
#pragma once

#include "renderer/api/render.hpp"

namespace filigree {

/// PNG files of one picture.
struct EncodedPngs {
    /// The picture that the page displays, which has no legend or title.
    std::shared_ptr<const std::string> shown;
    /// The complete figure, as the `render` command writes it. It is null for a draft, which has no legend or
    /// insets.
    std::shared_ptr<const std::string> figure;
};

class ProgressiveRender {
public:
    /// `draft_factor` is the first draft's width and height as a fraction of the full picture's. Each render
    /// adjusts it to the scene's speed, for the next render to use. Throws Interrupted if the session is
    /// cancelled, as `next` does.
    ProgressiveRender(Description scene, SceneBuilder& scene_builder, const SceneExtent& extent,
                      Session& session, double& draft_factor);

    bool finished() const { return finished_; }
    /// Renders and returns the next picture. After an interruption, the following call resumes the work.
    EncodedPngs next();
    /// The most samples in any pixel of the latest picture, or 0 for a draft at reduced resolution.
    int samples() const { return samples_; }

    const Description& scene() const { return scene_; }
    /// The RenderScene that the drafts are traced from.
    const RenderScene& built() const { return built_; }

private:
    EncodedPngs next_draft();
    EncodedPngs next_round();
    EncodedPngs pngs_of(const Picture& picture) const;

    Description scene_;
    SceneBuilder& scene_builder_;
    SceneExtent extent_;
    Session& session_;
    double& draft_factor_;
    BuiltScene built_;
    int drafts_ = 0, samples_ = 0;
    double factor_;  // The next draft's size, as a fraction of the full picture's.
    bool is_exact_ = false, finished_ = false;
    std::unique_ptr<Render> render_;
};

/// The upper limit of `draft_factor`, the relative size of a first draft.
inline constexpr double largest_draft_factor = 1.0 / 6;

}  // namespace filigree
