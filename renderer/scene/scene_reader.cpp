#include "renderer/scene/scene_reader.hpp"

#include "renderer/scene/bare_model.hpp"
#include "renderer/scene/bundled.hpp"
#include "renderer/scene/limits.hpp"
#include "renderer/scene/presets.hpp"
#include "renderer/scene/schema.hpp"
#include "renderer/scene/validate.hpp"

namespace filigree {
namespace {

/// Reads `type` alone, since the other keys depend on it. Returns its name, or nothing if the table has none.
template <class Settings>
std::optional<std::string> read_type(const Value& table, Settings& settings) {
    for (const auto& [name, value] : table.table()) {
        if (name != "type") continue;
        keys_of(settings).front().read(value);
        return value.text();
    }
    return std::nullopt;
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
        if (!type) {
            for (const auto& [name, value] : table.table()) {
                if (!suggestion(name, {"type"}).starts_with("; did")) continue;
                table.fail_at_key(
                    name, fmt::format("{} has no key {}; did you mean 'type'?", table.key(), in_quotes(name)));
            }
            table.fail(fmt::format("{} needs a 'type'", table.key()));
        }
        settings.origin =
            read_table(table, keys_of(settings), fmt::format("{} (of type {})", table.key(), *type));
    }
    return all;
}

/// A table with a preset's name changes that preset, unless it gives a type.
MaterialSettings read_material(const std::string& name, const Value& table) {
    MaterialSettings material;
    if (read_type(table, material)) {
        material = default_material(material.type);
    } else if (material_presets().contains(name)) {
        material = material_presets().at(name);
    }
    read_table(table, keys_of(material), table.key());
    return material;
}

Description read_document(const Document& document) {
    Description scene;
    const auto part = [](const char* name, std::function<void(const Value&)> read) {
        return Key{name, std::move(read), {}};
    };
    const Value root(document, document.root(), "");
    // A later format's new keys must not hide the real cause.
    for (const auto& [name, value] : root.table()) {
        if (name == "version" && value.whole({1, 1e9}) > scene_format_version) {
            value.fail(
                fmt::format("this scene has a later format version than {}, the one that this Filigree reads",
                            scene_format_version));
        }
    }
    read_table(
        root,
        {part("version", [](const Value&) {}), key("description", scene.description, text()),
         part("image",
              [&](const Value& v) { scene.image.origin = read_table(v, keys_of(scene.image), "[image]"); }),
         part("camera",
              [&](const Value& v) { scene.camera.origin = read_table(v, keys_of(scene.camera), "[camera]"); }),
         part("studio", [&](const Value& v) { read_table(v, keys_of(scene.studio), "[studio]"); }),
         part("light",
              [&](const Value& v) { scene.lights = read_typed_list<LightSettings>(v, "light", max_lights); }),
         part("object",
              [&](const Value& v) {
                  scene.objects = read_typed_list<ObjectSettings>(v, "object", max_objects);
              }),
         part("materials",
              [&](const Value& v) {
                  for (const auto& [name, table] : v.table())
                      scene.materials[name] = read_material(name, table);
              })},
        "a scene");
    if (scene.objects.empty()) throw InputError(root.location(), "the scene is empty: it needs an [[object]]");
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
        if (object.material.empty()) object.material = object.type == ObjectType::floor ? "paper" : "clay";
        if (const auto preset = material_presets().find(object.material); preset != material_presets().end())
            scene.materials.insert(*preset);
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
    complete(scene);
    validate(scene);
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
