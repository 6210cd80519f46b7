#include "renderer/record/scene_text.hpp"

#include "renderer/animation/timeline.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/schema/schema.hpp"

namespace filigree {

namespace {

void name_files(Value& value, const std::function<std::string(const InputFile&)>& name_of) {
    if (const auto* file = value.as<FileReference>()) {
        value = name_of(**file);
    } else if (auto* table = value.as<Value::Table>()) {
        for (auto& entry : *table) name_files(entry.second, name_of);
    }
}

/// Whether a keyframed key was dropped from the scene in favour of a later key that conflicts with it.
bool is_overruled(const Description& scene, const std::string& key) {
    const KeyParts parts = plain_parts(key);
    if (parts[0] == "legend") return !scene.legend;
    if (parts[0] == "axes") return !scene.axes;
    if (parts[0] == "scale_bar") return !scene.scale_bar;
    if (parts[0] != "camera" && parts[0] != "object") return false;
    const Origin& origin =
        parts[0] == "camera" ? scene.camera.origin : scene.objects.at(std::stoul(parts[1])).origin;
    return std::ranges::none_of(
        origin.keys, [&](const auto& given) { return same_word(given.first, parts[table_depth(parts[0])]); });
}

}  // namespace

std::string scene_file_text(Description scene, const std::function<std::string(const InputFile&)>& name_of,
                            const std::function<std::string(const FileSeries&)>& pattern_of) {
    for (std::size_t k = 0; k < scene.typed_captions.size(); ++k)
        (k == 0 ? scene.title : scene.labels[k - 1].text) = scene.typed_captions[k];
    std::string text = fmt::format("version = {}\n", scene_format_version);
    if (!scene.description.empty()) text += fmt::format("description = {}\n", toml_string(scene.description));
    if (!scene.title.empty()) text += fmt::format("title = {}\n", toml_string(scene.title));
    if (scene.proportions) scene.image.size = *scene.proportions;
    const auto add = [&](const std::string& header, auto& settings, bool even_if_empty) {
        Value::Table given = values_of(keys_of(settings));
        std::erase_if(given, [&](const auto& entry) { return !settings.origin.has(entry.first); });
        for (auto& [name, value] : given) {
            if constexpr (requires { settings.files; }) {
                if (name == "file" && settings.files) value = pattern_of(*settings.files);
                if (name == "step" && settings.origin.is_user_set(name)) value = settings.step;
            }
            name_files(value, name_of);
            // `background` is the only key whose default is not off, so off must be written out.
            if (name == "background" && value.is_nothing()) value = false;
        }
        const std::string lines = toml_lines(given);
        if (even_if_empty || !lines.empty()) text += fmt::format("\n{}\n{}", header, lines);
    };
    add("[image]", scene.image, false);
    add("[camera]", scene.camera, false);
    add("[studio]", scene.studio, false);
    for (SceneLight& light : scene.lights) add("[[light]]", light, true);
    for (auto& [name, material] : scene.materials) {
        if (!material.origin.name.empty())
            add(fmt::format("[materials.{}]", toml_string(name)), material, true);
    }
    scene.objects.resize(scene.own_objects());
    for (Object& object : scene.objects) add("[[object]]", object, true);
    for (Cut& cut : scene.cuts) add("[[cut]]", cut, true);
    add("[text]", scene.text, false);
    if (scene.legend) add("[legend]", *scene.legend, true);
    for (InsetSettings& inset : scene.insets) add("[[inset]]", inset, true);
    if (scene.axes) add("[axes]", *scene.axes, true);
    for (auto& label : scene.labels) add("[[label]]", label, true);
    if (scene.scale_bar) add("[scale_bar]", *scene.scale_bar, true);
    if (!scene.series) return text;
    for (Keyframe keyframe : scene.series->timeline->keyframes()) {
        std::erase_if(keyframe.changes, [&](const Change& change) { return is_overruled(scene, change.key); });
        Value table = keyframe_table(keyframe);
        name_files(table, name_of);
        text += "\n[[keyframe]]\n" + toml_lines(*table.as<Value::Table>());
    }
    return text;
}

}  // namespace filigree
