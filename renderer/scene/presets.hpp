// The materials and palettes that a scene can use by name.
#pragma once

#include "renderer/scene/description.hpp"

namespace filigree {

const std::map<std::string, MaterialSettings>& material_presets();

const std::map<std::string, Palette>& palette_presets();

/// What a material of this type is before its keys are read.
MaterialSettings default_material(MaterialType type);

template <class T>
std::vector<std::string> names_of(const std::map<std::string, T>& table) {
    std::vector<std::string> names;
    names.reserve(table.size());
    for (const auto& entry : table) names.push_back(entry.first);
    return names;
}

}  // namespace filigree
