#include "renderer/scene/scene_reader.hpp"

#include <algorithm>
#include <set>

#include "renderer/keys/spelling.hpp"
#include "renderer/platform/bundled.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/scene/bare_model.hpp"
#include "renderer/scene/key_homes.hpp"
#include "renderer/scene/material_names.hpp"
#include "renderer/scene/presets.hpp"
#include "renderer/scene/schema.hpp"
#include "renderer/scene/validate.hpp"

namespace filigree {
namespace {

/// Reads `type` alone, since the other keys depend on it. Returns it, or nothing if the table has none.
template <class Settings>
std::optional<Value> read_type(const Value& table, Settings& settings) {
    for (const auto& [name, value] : table.table()) {
        if (!same_word(name, "type")) continue;
        keys_of(settings).front().read(value);
        return value;
    }
    return std::nullopt;
}

[[noreturn]] void fail_for_type(const Value& table, const std::string& what) {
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

/// A type from the command line overrides the file's keys for other types, which are then read as nothing.
void pass_over_foreign_keys(const Value& table, const std::string& what, std::vector<Key>& keys) {
    for (const auto& entry : table.table()) {
        const std::string& name = entry.first;
        const bool known = std::ranges::any_of(keys, [&](const Key& key) { return same_word(key.name, name); });
        if (!known && !entry.second.is_override() && some_type_has_key(what, name))
            keys.push_back({name, [](const Value&) {}, {}});
    }
}

template <class Settings>
std::vector<Settings> read_typed_list(const Value& list, const std::string& what, std::size_t most) {
    const std::vector<Value> tables = list.list(fmt::format("a list of tables, each headed [[{}]]", what));
    if (tables.size() > most)
        tables[most].fail(fmt::format("a scene may have at most {} [[{}]] tables", most, what));
    std::vector<Settings> all;
    for (const Value& table : tables) {
        Settings& settings = all.emplace_back();
        const auto type = read_type(table, settings);
        if (!type) fail_for_type(table, what);
        std::vector<Key> keys = keys_of(settings);
        if (type->is_override()) pass_over_foreign_keys(table, what, keys);
        settings.origin =
            read_table(table, keys, fmt::format("{} (of type {})", table.key(), type->text()), advice_on_home);
    }
    return all;
}

/// A table with a preset's name changes that preset, unless it gives a type. Materials may differ by case
/// alone, so amid keys in lower case, a capital in the name is meant.
void read_material(std::string name, const Value& table, Description& scene) {
    if (!table.is_table()) table.fail(fmt::format("{} must be a table, headed [materials.NAME]", table.key()));
    const std::vector<std::string> presets = names_of(material_presets());
    const auto preset = find_word(name, presets);
    MaterialSettings material;
    const bool typed = read_type(table, material).has_value();
    if (preset &&
        std::ranges::any_of(table.table(), [](const auto& e) { return e.first != lower_case(e.first); }))
        name = presets[*preset];
    if (typed) {
        material = default_material(material.type);
    } else if (material_presets().contains(name)) {
        material = material_presets().at(name);
    } else if (preset) {
        table.warn(fmt::format("{} is a new, diffuse material; to adjust the preset, write materials.{}",
                               table.key(), presets[*preset]));
    }
    read_table(table, keys_of(material), table.key(), advice_on_home);
    if (!scene.materials.emplace(name, material).second)
        table.fail(fmt::format("the scene has the material {} twice, in two spellings", in_quotes(name)));
}

/// A table that no object uses, because it names another that is spelled alike, was meant for that one.
void warn_of_shadowed_materials(const Value& tables, const Description& scene) {
    std::map<std::string, std::set<std::string>> used;
    for (const ObjectSettings& object : scene.objects)
        used[plain_spelling(object.material)].insert(object.material);
    for (const auto& [name, table] : tables.table()) {
        const auto alike = used.find(plain_spelling(name));
        if (alike == used.end() || alike->second.contains(name) || !scene.materials.contains(name)) continue;
        table.warn(fmt::format("{} is not used: {} is another material, since their spellings differ",
                               table.key(), in_quotes(*alike->second.begin())));
    }
}

Description read_document(const Document& document) {
    Description scene;
    const auto part = [](const char* name, std::function<void(const Value&)> read) {
        return Key{name, std::move(read), {}};
    };
    std::optional<Value> materials;
    const Value root(document, document.root(), "");
    // A later format's new keys must not hide the real cause.
    for (const auto& [name, value] : root.table()) {
        if (same_word(name, "version") && value.whole({1, 1e9}) > scene_format_version) {
            value.fail(
                fmt::format("this scene has a later format version than {}, the one that this Filigree reads",
                            scene_format_version));
        }
    }
    read_table(
        root,
        {part("version", [](const Value&) {}), key("description", scene.description, text()),
         part("image",
              [&](const Value& v) {
                  scene.image.origin = read_table(v, keys_of(scene.image), "[image]", advice_on_home);
              }),
         part("camera",
              [&](const Value& v) {
                  scene.camera.origin = read_table(v, keys_of(scene.camera), "[camera]", advice_on_home);
              }),
         part("studio",
              [&](const Value& v) { read_table(v, keys_of(scene.studio), "[studio]", advice_on_home); }),
         part("light",
              [&](const Value& v) { scene.lights = read_typed_list<LightSettings>(v, "light", max_lights); }),
         part("object",
              [&](const Value& v) {
                  scene.objects = read_typed_list<ObjectSettings>(v, "object", max_objects);
              }),
         part("materials",
              [&](const Value& v) {
                  for (const auto& [name, table] : v.table()) read_material(name, table, scene);
                  materials = v;
              })},
        "a scene", advice_on_home);
    if (scene.objects.empty()) throw InputError(root.location(), "the scene is empty: it needs an [[object]]");
    resolve_materials(scene);
    if (materials) warn_of_shadowed_materials(*materials, scene);
    scene.warnings = document.warnings();
    return scene;
}

/// Fills in the defaults that depend on other keys.
void complete(Description& scene) {
    if (scene.lights.empty() && !scene.image.transparent && !scene.image.origin.has("background"))
        scene.image.background = Color::Ones();
    for (std::optional<double>* off_at_zero : {&scene.image.noise, &scene.image.clamp}) {
        if (*off_at_zero == 0.0) off_at_zero->reset();
    }
    for (ObjectSettings& object : scene.objects) {
        if (object.is_attractor() && object.method == Method::chaos && !object.seed)
            object.seed = scene.image.seed;
    }
}

Description read_scene(const TextFile& file, const std::filesystem::path& folder,
                       const std::vector<Override>& overrides, bool quotable) {
    Document document(file, folder, quotable);
    for (const Override& change : overrides) document.apply(change);
    Description scene = read_document(document);
    scene.path = file.name();
    scene.name = scene.path.filename().string();
    validate(scene);
    complete(scene);
    return scene;
}

}  // namespace

SceneSource::SceneSource(const SceneRequest& request)
    : file_(find_input(request.input).string(), ""), overrides_(request.overrides) {
    const std::filesystem::path path = file_.name();
    if (is_model_file(path)) {
        bare_ = request;
        return;
    }
    if (request.up || !request.entry.empty()) {
        throw InputError(
            "--up and --entry are for a bare model file; for a scene, --set object.0.rotate or object.0.entry");
    }
    file_ = read_text(path, max_scene_bytes);
    folder_ = path.parent_path();
}

Description SceneSource::describe(const std::vector<Override>& changes) const {
    std::vector<Override> overrides = overrides_;
    overrides.insert(overrides.end(), changes.begin(), changes.end());
    if (!bare_) return read_scene(file_, folder_, overrides, true);
    const BareScene bare = bare_scene(file_.name(), {bare_->input, overrides, bare_->entry, bare_->up});
    return read_scene(TextFile(file_.name(), bare.text), {}, bare.overrides, false);
}

}  // namespace filigree
