#include "renderer/schema/material_names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_color.hpp"
#include "renderer/materials/presets.hpp"

namespace filigree {
namespace {

std::string exact_material_name(const Object& object, const std::vector<std::string>& tables) {
    const std::string& typed = object.material;
    if (is_reserved_material(typed)) return typed;
    if (const auto found = find_word(typed, tables)) return tables[*found];
    std::vector<std::string> names = tables;
    if (std::erase_if(names, [&](const std::string& name) { return same_word(name, typed); }) > 1) {
        throw InputError(
            object.origin.of("material"),
            fmt::format("several materials are spelled like {}; write the name exactly", in_quotes(typed)));
    }
    for (const auto& preset : material_presets()) {
        if (same_word(preset.first, typed)) return preset.first;
        if (std::ranges::find(tables, preset.first) == tables.end()) names.push_back(preset.first);
    }
    throw InputError(object.origin.of("material"),
                     fmt::format("there is no material {}{}", in_quotes(typed),
                                 parse_color(typed) ? "; that is a colour, which the key 'color' takes"
                                                    : suggestion(typed, names)));
}

}  // namespace

void resolve_materials(Description& scene) {
    const std::vector<std::string> tables = names_of(scene.materials);
    for (Object& object : scene.objects) {
        if (object.material.empty()) object.material = default_material(object);
        if (scene.materials.contains(object.material)) continue;
        object.material = exact_material_name(object, tables);
        if (object.owner) scene.objects[*object.owner].set(object.companion, object.material);
        if (const auto preset = material_presets().find(object.material); preset != material_presets().end())
            scene.materials.insert({preset->first, {preset->second}});
    }
}

}  // namespace filigree
