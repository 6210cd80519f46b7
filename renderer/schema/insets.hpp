// Chooses the corners in which a scene's insets lie.
#pragma once

#include <functional>

#include "renderer/schema/description.hpp"

namespace filigree {

/// Gives the share of some pixels that shows an object other than a floor.
using SubjectShare = std::function<double(const Rect&)>;

/// With `subject_share`, they keep off the subject as far as they can. Throws an InputError if two would
/// overlap.
std::vector<InsetPlace> inset_places(const Description& scene, const SubjectShare& subject_share = {});

}  // namespace filigree
