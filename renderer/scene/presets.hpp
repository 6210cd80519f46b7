// The materials that a scene can use by name.
#pragma once

#include <map>
#include <string>

#include "renderer/shade/settings.hpp"

namespace filigree {

const std::map<std::string, MaterialSettings>& material_presets();

/// What a material of this type is before its keys are read.
MaterialSettings default_material(MaterialType type);

}  // namespace filigree
