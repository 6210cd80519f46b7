// Warns of cuts that will not show as their user meant.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

/// Of those that remove nothing, or a whole object. It passes over a cut that is one step of a sweep or of
/// keyframes, which may well begin outside the model.
void warn_of_idle_cuts(const Description& scene, const std::vector<PlacedObject>& all_placed, const Warn& warn);

/// For a picture that is no film's frame: of cuts that remove nothing at its moment, and of coloured faces if
/// `view` sees none.
void warn_of_unseen_cuts(const Description& scene, const std::vector<PlacedObject>& all_placed,
                         const View& view, const Warn& warn);

}  // namespace filigree
