// Chooses the corners in which a scene's insets lie.
#pragma once

#include <functional>

#include "renderer/schema/description.hpp"

namespace filigree {

/// Returns the fraction of a rectangle of pixels that shows an object other than a floor.
using SubjectShare = std::function<double(const Rect&)>;

/// Places each inset in a corner of the picture. Given `subject_share`, it prefers corners that hide little of
/// the subject. Throws an InputError if two insets would overlap.
std::vector<InsetPlace> inset_places(const Description& scene, const SubjectShare& subject_share = {});

}  // namespace filigree
