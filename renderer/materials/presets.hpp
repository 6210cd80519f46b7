// The materials that a scene can use by name.
#pragma once

#include <map>
#include <string>

#include "renderer/materials/material_settings.hpp"

namespace filigree {

const std::map<std::string, MaterialSettings>& material_presets();

/// Whether the name means a preset whatever the scene's tables are called, so that a table of that name adjusts
/// the preset. `chrome` does not, because scenes of 1.0.0 may use that name for materials of their own.
bool is_reserved_material(const std::string& name);

/// The settings of a material of this type before its keys are read.
MaterialSettings default_material(MaterialType type);

}  // namespace filigree
