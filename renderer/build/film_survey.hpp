// Finds what the frames of a film must have in common, from some of them. Which those are does not depend on
// the frames that a process renders, so that all its shards agree.
#pragma once

#include "renderer/build/placed_object.hpp"

namespace filigree {

struct FilmLook {
    LegendSlots legend_slots;
    std::string corrections;  ///< As corrections_of() gives them for a still.
};

class FilmSurvey {
public:
    FilmSurvey(int frames, std::function<Description(int)> scene_at)
        : frames_(frames), scene_at_(std::move(scene_at)) {}

    /// Those to look at after the first: many if they have legends and one geometry, and otherwise few.
    std::vector<int> further_frames() const;
    /// The scene with the first frame's colour ranges, so that the geometry of that serves it.
    static Description for_loading(Description scene, const Description& first);

    void add(const Description& scene, const std::vector<PlacedObject>& all_placed);
    FilmLook look() const;

private:
    std::vector<int> spread(int most) const;

    int frames_;
    std::function<Description(int)> scene_at_;
    std::vector<LegendSlots> slots_;
    std::string corrections_;
    bool legends_corrected_ = false;
};

}  // namespace filigree
