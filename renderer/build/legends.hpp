// Works out what a scene's legends show.
#pragma once

#include "renderer/build/placed_object.hpp"

namespace filigree {

/// One ColorKey for each distinct colour scale, or only that of `legend.object` if it is set. The scene must
/// have a legend.
std::vector<ColorKey> legends_of(const Description& scene, const std::vector<PlacedObject>& all_placed,
                                 std::span<const Density> counted, const Warn& warn);

}  // namespace filigree
