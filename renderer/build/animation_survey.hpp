// Samples an animation's frames to find what they must all have in common. The sample does not depend on which
// frames this process renders, so that all shards agree.
#pragma once

#include "renderer/build/placed_object.hpp"

namespace filigree {

struct AnimationLook {
    LegendSlots legend_slots;
    std::string corrections;  ///< The result of corrections_of(), for the animation as a whole.
};

class AnimationSurvey {
public:
    AnimationSurvey(int frames, std::function<Description(int)> scene_at)
        : frames_(frames), scene_at_(std::move(scene_at)) {}

    /// The frames to sample after the first: many if they have legends and share their geometry, and otherwise
    /// few.
    std::vector<int> further_frames() const;
    /// Returns `scene` with the first frame's colour ranges, so that it can reuse the first frame's geometry.
    static Description for_loading(Description scene, const Description& first);

    void add(const Description& scene, const std::vector<PlacedObject>& all_placed);
    AnimationLook look() const;

private:
    std::vector<int> spread(int most) const;

    int frames_;
    std::function<Description(int)> scene_at_;
    std::vector<LegendSlots> slots_;
    std::string corrections_;
    bool legends_corrected_ = false;
};

}  // namespace filigree
