// Settles the colour scales of a scene's objects, some of which they share, and gives each object its paint.
#pragma once

#include "renderer/build/placed_object.hpp"

namespace filigree {

/// `own` has each object's field as its model gives it, or null.
std::vector<ShownField> shown_fields(const Description& scene,
                                     const std::vector<std::shared_ptr<const FieldSummary>>& own);
std::vector<ShownField> shown_fields(const Description& scene, const std::vector<PlacedObject>& all_placed);

Paint paint_of(const Description& scene, std::size_t object, const PlacedObject& placed,
               const ShownField& field);

/// Warns where a material's colour is not the one that is drawn.
void warn_of_hidden_colors(const Description& scene, const std::vector<PlacedObject>& all_placed,
                           const Warn& warn);

/// What sets the picture apart from the one that release 1.1.0 made of the same record, or that this release
/// makes without a legend; or nothing. It goes into the record, so that stored work is never finished in
/// another look.
std::string corrections_of(const Description& scene, const std::vector<PlacedObject>& all_placed);

}  // namespace filigree
