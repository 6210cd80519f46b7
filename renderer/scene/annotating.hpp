// Works out a scene's legend, and where its insets go.
#pragma once

#include "renderer/scene/props.hpp"
#include "renderer/shade/shot.hpp"

namespace filigree {

/// Throws an InputError if two would overlap.
std::vector<InsetPlace> inset_places(const Description& scene);

/// The view in which that inset's place falls on its pixels.
View inset_view(View view, const InsetPlace& inset);

/// `shot` is the scene's, with its appearances.
Annotations annotations_of(const Description& scene, const std::vector<Prop>& props, const Shot& shot,
                           const Warn& warn);

}  // namespace filigree
