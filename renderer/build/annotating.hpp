// Works out a scene's legend, and where its insets go.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// The view in which that inset's place falls on its pixels.
View inset_view(View view, const InsetPlace& inset);

/// All but the insets.
Annotations legend_annotations(const Description& scene, const std::vector<PlacedObject>& all_placed,
                               const Warn& warn);

/// `built` is the scene's. If it `moves`, insets disregard the subject, or they would jump
/// about.
Annotations annotations_of(const Description& scene, const std::vector<PlacedObject>& all_placed,
                           const RenderScene& built, bool moves, const Warn& warn);

}  // namespace filigree
