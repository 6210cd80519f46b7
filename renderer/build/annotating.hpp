// Works out a scene's legend, and where its insets go.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// Zooms and shifts `view` so that the region which the inset magnifies falls on the inset's pixels.
View inset_view(View view, const InsetPlace& inset);

/// The scene's annotations without its insets and its overlay: the legends, the title, the text style and the
/// paper's colour.
Annotations legend_annotations(const Description& scene, const std::vector<PlacedObject>& all_placed,
                               const Warn& warn);

/// The picture's size in pixels. If the figure has a width, that is what the legends leave of it.
std::array<int, 2> picture_size(const Description& scene, const Annotations& annotations);

/// `built` is traced to keep the insets off the subject, unless the picture `moves` as part of an animation,
/// where they would then jump from corner to corner.
std::vector<InsetPlace> place_insets(const Description& scene, const RenderScene& built, bool moves);

}  // namespace filigree
