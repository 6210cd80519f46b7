// Settles the colour scales of a scene's objects, some of which they share, and gives each object its paint.
#pragma once

#include "renderer/build/placed_object.hpp"

namespace filigree {

/// Widens the extremes of `all`, or adds to its categories, to take in those of `field`.
void add_field(const FieldSummary& field, FieldSummary& all);

/// The ShownField of each object, with shared colour scales merged. `own` holds each object's Model::field,
/// which may be null.
std::vector<ShownField> shown_fields(const Description& scene,
                                     const std::vector<std::shared_ptr<const FieldSummary>>& own);
std::vector<ShownField> shown_fields(const Description& scene, const std::vector<PlacedObject>& all_placed);

/// Merges the scene's colour scales that can be shared into `scales`, which is as Description::sheet_scales.
void add_scales(const Description& scene, const std::vector<PlacedObject>& all_placed,
                std::map<std::string, FieldSummary>& scales);

Paint paint_of(const Description& scene, std::size_t object, const PlacedObject& placed,
               const ShownField& field);

/// The gradient of an object that is drawn as a density. Unless it has a palette, that begins near the colour
/// of the background, so that the sparsest pixels fade into it.
Paint density_paint(const Description& scene, const Object& object);

/// Warns where a material's colour is not the one that is drawn.
void warn_of_hidden_colors(const Description& scene, const std::vector<PlacedObject>& all_placed,
                           const Warn& warn);

/// Describes how the picture differs from the one that release 1.1.0 made of the same record, or that this
/// release makes without a legend; or is empty if it does not. The text goes into the record, so that a saved
/// render is never resumed with a different look.
std::string corrections_of(const Description& scene, const std::vector<PlacedObject>& all_placed);

}  // namespace filigree
