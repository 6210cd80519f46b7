#include "renderer/scene/record.hpp"

#include "renderer/scene/schema.hpp"
#include "renderer/scene/validate.hpp"

namespace filigree {
namespace {

std::string table_text(const std::string& header, const std::vector<Key>& keys) {
    std::string text = "\n" + header + "\n";
    for (const Key& key : keys) {
        if (const auto value = key.show()) text += fmt::format("{} = {}\n", key.name, *value);
    }
    return text;
}

/// A record's values by their dotted keys.
std::map<std::string, std::string> flatten(std::string_view record) {
    std::map<std::string, std::string> values;
    std::map<std::string, int> seen;
    std::string prefix;
    while (!record.empty()) {
        const std::string_view line = take_line(record, "");
        if (line.starts_with("[[")) {
            const std::string name(line.substr(2, line.size() - 4));
            prefix = fmt::format("{}.{}.", name, seen[name]++);
        } else if (line.starts_with('[')) {
            prefix = std::string(line.substr(1, line.size() - 2)) + ".";
            std::erase(prefix, '"');
        } else if (const std::size_t equals = line.find(" = "); equals != std::string_view::npos) {
            values[prefix + std::string(line.substr(0, equals))] = line.substr(equals + 3);
        }
    }
    return values;
}

std::string shortened(const std::string& value) {
    return value.size() > 48 ? fmt::format("{}...", std::string_view(value).substr(0, 45)) : value;
}

}  // namespace

std::string scene_record(Description scene) {
    std::string text = fmt::format("version = {}\n", scene_format_version);
    text += table_text("[image]", keys_of(scene.image));
    if (scene.lights.empty() && !scene.image.background) text += "background = false\n";
    text += table_text("[camera]", keys_of(scene.camera));
    text += table_text("[studio]", keys_of(scene.studio));
    for (LightSettings& light : scene.lights) text += table_text("[[light]]", keys_of(light));
    for (auto& [name, material] : scene.materials)
        text += table_text(fmt::format("[materials.{}]", toml_string(name)), keys_of(material));
    for (ObjectSettings& object : scene.objects) text += table_text("[[object]]", keys_of(object));
    return text;
}

std::string geometry_record(ObjectSettings object) {
    return table_text("", geometry_keys_of(object));
}

std::string record_difference(const std::string& before, const std::string& now) {
    const auto old_values = flatten(before);
    const auto new_values = flatten(now);
    for (const auto& [key, was] : old_values) {
        const auto found = new_values.find(key);
        if (found == new_values.end()) return fmt::format("{} was {}, and is now unset", key, shortened(was));
        const std::string& is = found->second;
        if (was == is) continue;
        const std::size_t note = was.rfind(" # content ");
        if (note != std::string::npos && is.starts_with(was.substr(0, note + 2))) {
            return fmt::format("the content of {} ({}) has changed", was.substr(0, note), key);
        }
        return fmt::format("{} was {}, and is now {}", key, shortened(was), shortened(is));
    }
    for (const auto& [key, is] : new_values) {
        if (!old_values.contains(key)) return fmt::format("{} was unset, and is now {}", key, shortened(is));
    }
    return "";
}

ImageSettings image_settings_of_record(const std::string& file, const std::string& record) {
    const Document document(TextFile(file, record), {}, false);
    Description scene;
    for (const auto& [name, table] : Value(document, document.root(), "").table()) {
        if (name == "image")
            scene.image.origin = read_table(table, keys_of(scene.image), "the recorded [image]");
    }
    validate(scene);
    return scene.image;
}

const std::string& type_name(ObjectType type) {
    return object_type_names()[static_cast<std::size_t>(type)];
}

}  // namespace filigree
