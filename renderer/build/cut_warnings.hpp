// Warns of cuts that will not show as their user meant.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

/// Warns of cuts that remove nothing, or a whole object. It skips a cut that is one step of a sweep or of
/// keyframes, which may well begin outside the model.
void warn_of_idle_cuts(const Description& scene, const std::vector<PlacedObject>& all_placed, const Warn& warn);

/// For a picture that is not a frame of an animation. Warns if the scene has keyframed motion and a cut removes
/// nothing at this moment, and if all the coloured cut faces are turned away from `view`.
void warn_of_unseen_cuts(const Description& scene, const std::vector<PlacedObject>& all_placed,
                         const View& view, const Warn& warn);

}  // namespace filigree
