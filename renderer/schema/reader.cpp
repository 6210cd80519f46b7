#include "renderer/schema/reader.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "renderer/keys/spelling.hpp"
#include "renderer/materials/presets.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/schema/key_homes.hpp"
#include "renderer/schema/material_names.hpp"
#include "renderer/schema/schema.hpp"

namespace filigree {
namespace {

/// Reads `type` alone, since the other keys depend on it. Returns it, or nothing if the table has none.
template <class Settings>
std::optional<Setting> read_type(const Setting& table, Settings& settings) {
    for (const auto& [name, value] : table.table()) {
        if (!same_word(name, "type")) continue;
        keys_of(settings).front().read(value);
        return value;
    }
    return std::nullopt;
}

[[noreturn]] void fail_for_type(const Setting& table, const std::string& what) {
    for (const auto& [name, value] : table.table()) {
        if (advice_on_word(name, {"type"}).starts_with("; did")) {
            table.fail_at_key(
                name, fmt::format("{} has no key {}; did you mean 'type'?", table.key(), in_quotes(name)));
        }
        if (value.is_table() && !some_type_has_key(what, name))
            value.fail(fmt::format("[{0}.NAME] is no header; head each {0} with [[{0}]]", what));
    }
    table.fail(fmt::format("{} needs a 'type': {}", table.key(),
                           fmt::join(what == "object" ? object_type_names() : light_type_names(), ", ")));
}

/// When `type` was set with a higher rank, as from the command line, the table may still hold keys of its old
/// type. This adds a reader that ignores each of them to `keys`.
void pass_over_foreign_keys(const Setting& table, const std::string& what, int rank, std::vector<Key>& keys) {
    for (const auto& [name, value] : table.table()) {
        if (value.source().rank < rank && find_key(keys, name) == nullptr && some_type_has_key(what, name))
            keys.push_back({name, [](const Setting&) {}});
    }
}

template <class Settings>
Settings read_typed(const Setting& table, const std::string& what) {
    Settings settings;
    const auto type = read_type(table, settings);
    if (!type) fail_for_type(table, what);
    std::vector<Key> keys = keys_of(settings);
    const std::size_t own = keys.size();
    if (type->source().rank >= Source::by_flag) pass_over_foreign_keys(table, what, type->source().rank, keys);
    settings.origin =
        read_table(table, keys, fmt::format("{} (of type {})", table.key(), type->text()), advice_on_table);
    for (std::size_t i = own; i < keys.size(); ++i) settings.origin.keys.erase(keys[i].name);
    if constexpr (std::same_as<Settings, Object>) open_step(settings, table);
    return settings;
}

template <class Settings>
std::vector<Settings> read_typed_list(const Setting& list, const std::string& what, std::size_t most) {
    const std::vector<Setting> tables = list.list(fmt::format("a list of tables, each headed [[{}]]", what));
    if (tables.size() > most)
        tables[most].fail(fmt::format("a scene may have at most {} [[{}]] tables", most, what));
    std::vector<Settings> all;
    all.reserve(tables.size());
    for (const Setting& table : tables) all.push_back(read_typed<Settings>(table, what));
    return all;
}

/// Reads one [materials.NAME] table. A table with a preset's name changes that preset, unless it gives a type.
/// Names may differ by case alone, so if the table's keys are all in lower case, a capital in its name is taken
/// as deliberate.
void read_material(std::string name, const Setting& table, Description& scene) {
    table.check_syntax();
    if (!table.is_table()) table.fail(fmt::format("{} must be a table, headed [materials.NAME]", table.key()));
    const std::vector<std::string> presets = names_of(material_presets());
    const auto preset = find_word(name, presets);
    MaterialSettings material;
    const bool typed = read_type(table, material).has_value();
    const bool reserved = preset && is_reserved_material(presets[*preset]);
    if (reserved &&
        std::ranges::any_of(table.table(), [](const auto& e) { return e.first != lower_case(e.first); }))
        name = presets[*preset];
    if (typed) {
        material = default_material(material.type);
    } else if (is_reserved_material(name)) {
        material = material_presets().at(name);
    } else if (reserved) {
        table.warn(fmt::format("{} is a new, diffuse material; to adjust the preset, write materials.{}",
                               table.key(), presets[*preset]));
    } else if (preset) {
        table.warn(
            fmt::format("{} is a new, diffuse material; for a metal, give it type = \"metal\"", table.key()));
    }
    const Origin origin = read_table(table, keys_of(material), table.key(), advice_on_table);
    if (!scene.materials.insert({name, {material, origin}}).second)
        table.fail(fmt::format("the scene has the material {} twice, in two spellings", in_quotes(name)));
}

template <class Settings>
void read_plain_list(const Setting& list, const std::string& what, std::size_t most,
                     std::vector<Settings>& all) {
    if (list.is_unset()) return;
    for (const Setting& table : list.list(fmt::format("a list of tables, each headed [[{}]]", what))) {
        if (all.size() == most)
            table.fail(fmt::format("a scene may have at most {} [[{}]] tables", most, what));
        Settings& settings = all.emplace_back();
        settings.origin = read_table(table, keys_of(settings), table.key(), advice_on_table);
    }
}

/// The key of a table such as [legend], which `legend = true` asks for with its default settings.
template <class Settings>
Key optional_section(const char* name, std::optional<Settings>& settings) {
    return {name, [name, &settings](const Setting& value) {
                if (!value.is_table() && !value.flag()) return;
                settings.emplace().origin = {value.key(), value.source(), {}};
                if (value.is_table())
                    settings->origin =
                        read_table(value, keys_of(*settings), fmt::format("[{}]", name), advice_on_table);
            }};
}

std::vector<Key> root_keys(Description& scene) {
    const auto section = [](const char* name, auto& settings) {
        return Key{name, [name, &settings](const Setting& table) {
                       settings.origin =
                           read_table(table, keys_of(settings), fmt::format("[{}]", name), advice_on_table);
                   }};
    };
    return {
        {"version", [](const Setting&) {}},
        {"keyframe", [](const Setting&) {}},
        key("description", scene.description, text()),
        {"title",
         [&](const Setting& value) {
             if (value.value().as<bool>() == nullptr || value.flag()) scene.title = value.text();
             scene.title_source = value.source();
         }},
        {"include", [](const Setting& value) { value.fail("only a scene file can have an 'include'"); }},
        section("image", scene.image),
        section("camera", scene.camera),
        section("studio", scene.studio),
        {"light",
         [&](const Setting& list) { scene.lights = read_typed_list<SceneLight>(list, "light", max_lights); }},
        {"object",
         [&](const Setting& list) { scene.objects = read_typed_list<Object>(list, "object", max_objects); }},
        {"cut", [&](const Setting& list) { read_plain_list(list, "cut", max_cuts, scene.cuts); }},
        section("text", scene.text),
        optional_section("legend", scene.legend),
        optional_section("axes", scene.axes),
        optional_section("scale_bar", scene.scale_bar),
        {"label", [&](const Setting& list) { read_plain_list(list, "label", max_labels, scene.labels); }},
        {"inset", [&](const Setting& list) { read_plain_list(list, "inset", max_insets, scene.insets); }},
        {"materials", [&](const Setting& tables) {
             for (const auto& [name, table] : tables.table()) read_material(name, table, scene);
         }}};
}

/// Whether the scene is a record that Filigree wrote. A record has all of these [image] keys, which nobody
/// would type.
bool is_spelled_out(const Value& root) {
    const Value* image = root.find("image");
    return image != nullptr &&
           std::ranges::all_of(std::array{"bounces", "filter", "layers", "shadows", "png_bits", "exr_type"},
                               [&](const char* name) {
                                   return image->find(name) != nullptr &&
                                          image->find(name)->source.rank == Source::in_file;
                               });
}

}  // namespace

void check_format_version(const Setting& root) {
    for (const auto& [name, value] : root.table()) {
        if (same_word(name, "version") && value.whole({1, 1e9}) > scene_format_version) {
            value.fail(
                fmt::format("this scene has a later format version than {}, the one that this Filigree reads",
                            scene_format_version));
        }
    }
}

Description read_description(const Value& root, FileCache& files) {
    Reading reading{.files = files, .spelled_out = is_spelled_out(root)};
    const Setting top(reading, root, "");
    check_format_version(top);
    Description scene;
    read_table(top, root_keys(scene), "a scene", advice_on_table);
    for (std::size_t i = 0, own = scene.objects.size(); i < own; ++i) {
        for (Object& companion : companions_of(scene.objects[i], i))
            scene.objects.push_back(std::move(companion));
    }
    resolve_materials(scene);
    scene.warnings = std::move(reading.warnings);
    scene.inputs = std::move(reading.inputs);
    files.trim();
    return scene;
}

void check_table(const Value& root, const std::vector<std::string>& parts, FileCache& files) {
    Reading reading{files};
    const std::string& name = parts[0];
    const Value& section = *root.find(name);
    const auto* list = section.as<Value::List>();
    if (list != nullptr && parts.size() > 1 && (name == "object" || name == "light")) {
        const Setting table(reading, list->at(std::stoul(parts[1])), name + "." + parts[1]);
        name == "object" ? void(read_typed<Object>(table, name)) : void(read_typed<SceneLight>(table, name));
        return;
    }
    Description scene;
    read_table(Setting(reading, Value::Table{{name, section}}, ""), root_keys(scene), "a scene",
               advice_on_table);
}

void check_object_table(const Value& table, const std::string& key, FileCache& files) {
    Reading reading{files};
    read_typed<Object>(Setting(reading, table, key), "object");
}

}  // namespace filigree
