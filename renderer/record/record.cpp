#include "renderer/record/record.hpp"

#include <set>

#include "primitives/io/read/memory_data.hpp"
#include "renderer/animation/timeline.hpp"
#include "renderer/keys/toml_reader.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/schema/schema.hpp"
#include "renderer/schema/validate.hpp"

namespace filigree {
namespace {

using Flat = std::map<std::string, std::string>;

constexpr const char* corrections_name = "drawn anew";
constexpr const char* edition_name = "the studio's edition";
constexpr const char* held_prefix = "with the series' look ";

/// A record's values by their dotted keys.
Flat flatten(std::string_view record) {
    Flat values;
    std::map<std::string, int> seen;
    std::string prefix;
    while (!record.empty()) {
        std::string_view line = take_line(record, "");
        if (line.starts_with("# ")) line.remove_prefix(2);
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

/// Removes the settings that do not affect the samples in a Film.
Flat film_values(Flat values) {
    for (const char* key :
         {"image.width", "image.tone", "image.png_bits", "image.exr_type", "image.outline_color", "title"})
        values.erase(key);
    // Framing leaves room for the text of the axes, and an outline's width is in points.
    const bool has_box = values.contains("axes.style") && values["axes.style"] == "\"box\"";
    if (!has_box && !values.contains("image.outline")) values.erase("image.dpi");
    // Adaptive sampling and the denoiser judge noise as it will be displayed, so they depend on the exposure
    // and the background. Without them, all that matters is whether a background hides the sky.
    if (!values.contains("image.noise") && values["image.denoise"] != "true") {
        values.erase("image.exposure");
        if (const auto found = values.find("image.background");
            found != values.end() && found->second != "false" && !values.contains("studio.look"))
            found->second = "a colour";
    }
    std::erase_if(values, [&](const auto& entry) {
        const std::string& key = entry.first;
        if (key.starts_with("text.")) return !has_box || key == "text.font" || key == "text.color";
        return key.starts_with("legend.") || key.starts_with("label.") || key.starts_with("scale_bar.");
    });
    std::set<std::string> used;
    for (const auto& [key, value] : values) {
        if (key.starts_with("object.") && (key.ends_with(".material") || key.ends_with(".backing")))
            used.insert("materials." + replace_all(value, "\"", ""));
    }
    std::erase_if(values, [&](const auto& entry) {
        return entry.first.starts_with("materials.") &&
               !used.contains(entry.first.substr(0, entry.first.rfind('.')));
    });
    return values;
}

std::string first_difference(const Flat& old_values, const Flat& new_values) {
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

/// Describes the first difference. Corrections are reported only if no key differs, since a key tells the user
/// more.
std::string difference_in_words(Flat old_values, Flat new_values) {
    const bool same_look = old_values[corrections_name] == new_values[corrections_name];
    const bool had_none = old_values[corrections_name].empty();
    const std::string what = (had_none ? new_values : old_values)[corrections_name];
    const bool same_studio = old_values.erase(edition_name) == new_values.erase(edition_name);
    old_values.erase(corrections_name);
    new_values.erase(corrections_name);
    std::string difference = first_difference(old_values, new_values);
    if (difference.empty() && same_look && !same_studio)
        return "the studio's edition differs; work of release 1.1 or 1.0 is finished with --set "
               "studio.edition=1";
    if (same_look || !difference.empty()) return difference;
    if (what.starts_with(held_prefix))
        return "the framing, the radius or the colours that the series holds have changed";
    return fmt::format("another release, or another legend, gave it another look ({})", shortened(what));
}

}  // namespace

std::string scene_record(const Description& scene, const std::string& corrections) {
    Value values = values_of(scene);
    // A record in the first edition of the studio must read as those of earlier releases do.
    *values.find("studio")->find("edition") = {};
    const auto table = [](const std::string& header, const Value& keys) {
        return fmt::format("\n{}\n{}", header, toml_lines(*keys.as<Value::Table>()));
    };
    std::string text = fmt::format("version = {}\n", scene_format_version);
    if (!corrections.empty()) text += fmt::format("# {} = {}\n", corrections_name, corrections);
    if (scene.has_latest_studio()) text += fmt::format("# {} = {}\n", edition_name, latest_studio);
    // Framing depends on the whole animation, which the keys of one moment do not show.
    if (scene.series && !scene.series->timeline->framing_digest().empty())
        text += fmt::format("# the keyed motion = {}\n", scene.series->timeline->framing_digest());
    text += toml_lines({{"title", *values.find("title")}});
    text += table("[image]", *values.find("image"));
    if (scene.lights.empty() && !scene.image.background) text += "background = false\n";
    text += table("[camera]", *values.find("camera")) + table("[studio]", *values.find("studio"));
    for (const Value& light : *values.find("light")->as<Value::List>()) text += table("[[light]]", light);
    for (const auto& [name, material] : *values.find("materials")->as<Value::Table>())
        text += table(fmt::format("[materials.{}]", toml_string(name)), material);
    for (const Value& object : *values.find("object")->as<Value::List>()) text += table("[[object]]", object);
    for (const Value& cut : *values.find("cut")->as<Value::List>()) text += table("[[cut]]", cut);
    if (!scene.text.origin.keys.empty()) text += table("[text]", *values.find("text"));
    if (scene.legend) text += table("[legend]", *values.find("legend"));
    for (const Value& inset : *values.find("inset")->as<Value::List>()) text += table("[[inset]]", inset);
    if (scene.axes) text += table("[axes]", *values.find("axes"));
    for (const Value& label : *values.find("label")->as<Value::List>()) text += table("[[label]]", label);
    if (scene.scale_bar) text += table("[scale_bar]", *values.find("scale_bar"));
    return text;
}

std::string held_corrections(const std::string& digest) {
    return held_prefix + digest;
}

std::string recorded_corrections(const std::string& record) {
    return flatten(record)[corrections_name];
}

std::optional<Description> in_former_studio(Description scene, const std::string& record) {
    if (!scene.has_latest_studio() || scene.studio.origin.is_user_set("edition") ||
        flatten(record).contains(edition_name))
        return std::nullopt;
    scene.studio.edition = 1;
    return scene;
}

std::string upgraded_record(std::string record, const Description& scene) {
    const std::string former_name = "\"(data).ply\" # content ";
    for (std::size_t i = 0; i < scene.objects.size() && record.find(former_name) != std::string::npos; ++i) {
        const Value value = scene.objects[i].get("file");
        const auto* file = value.as<FileReference>();
        if (const auto former =
                file != nullptr && (*file)->in_memory ? (*file)->in_memory->legacy_digest() : std::nullopt)
            record = replace_all(record, fmt::format("{}{:016x}", former_name, *former), toml_text(value));
    }
    return record;
}

std::string record_difference(const std::string& before, const std::string& now) {
    return before == now ? "" : difference_in_words(flatten(before), flatten(now));
}

std::string film_difference(const std::string& before, const std::string& now) {
    return before == now ? "" : difference_in_words(film_values(flatten(before)), film_values(flatten(now)));
}

ImageSettings image_settings_of_record(const std::string& file, const std::string& record) {
    const Value root = parse_toml(TextFile(file, record.substr(0, record.find("\n[camera]"))))
                           .from({std::make_shared<const TextFile>(file, "")});
    FileCache files;
    Reading reading{files};
    Description scene;
    if (const Value* image = root.find("image"))
        scene.image.origin =
            read_table(Setting(reading, *image, "image"), keys_of(scene.image), "the recorded [image]");
    validate(scene);
    scene.image.has_density = record.find("\ndraw = \"density\"\n") != std::string::npos;
    scene.image.has_black_object = record.find("\ncolor = [0, 0, 0]\n") != std::string::npos;
    return scene.image;
}

}  // namespace filigree
