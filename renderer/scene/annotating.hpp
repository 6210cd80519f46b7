// Works out a scene's legend, and where its insets go.
#pragma once

#include "renderer/scene/props.hpp"
#include "renderer/shade/shot.hpp"

namespace filigree {

/// With a `shot`, they keep off its subject as far as they can. Throws an InputError if two would overlap.
std::vector<InsetPlace> inset_places(const Description& scene, const Shot* shot = nullptr);

/// The view in which that inset's place falls on its pixels.
View inset_view(View view, const InsetPlace& inset);

/// All but the insets.
Annotations legend_annotations(const Description& scene, const std::vector<Prop>& props, const Warn& warn);

/// `shot` is the scene's. If it `moves`, insets disregard the subject, or they would jump
/// about.
Annotations annotations_of(const Description& scene, const std::vector<Prop>& props, const Shot& shot,
                           bool moves, const Warn& warn);

}  // namespace filigree
