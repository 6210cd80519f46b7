// Finds the materials that objects name.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

/// Gives each object the exact name of its material, and adds the presets that are used. Letter case is ignored
/// only where no table or preset has the name as it was typed. Throws an InputError if there is no such
/// material.
void resolve_materials(Description& scene);

}  // namespace filigree
