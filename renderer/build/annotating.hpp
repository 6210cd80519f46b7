// Works out a scene's legend, and where its insets go.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// Zooms and shifts `view` so that the region which the inset magnifies falls on the inset's pixels.
View inset_view(View view, const InsetPlace& inset);

/// The scene's annotations without its insets: the legends, the text style and the paper's colour.
Annotations legend_annotations(const Description& scene, const std::vector<PlacedObject>& all_placed,
                               const Warn& warn);

/// All of the scene's annotations. `built` is traced to keep the insets off the subject, unless the picture
/// `moves` as part of an animation, where they would then jump from corner to corner.
Annotations annotations_of(const Description& scene, const std::vector<PlacedObject>& all_placed,
                           const RenderScene& built, bool moves, const Warn& warn);

}  // namespace filigree
