#include "renderer/scene/bare_model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/formats/fractint_file.hpp"
#include "primitives/formats/maps_file.hpp"
#include "primitives/formats/patch_file.hpp"
#include "primitives/formats/words.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/objects/model.hpp"

namespace filigree {
namespace {

struct Guess {
    std::string type;
    char up;
    bool chaos = false;
};

/// Patch files are Z-up, unless the model stands on y = 0, centred on the Y axis, as Newell's cup does.
char patches_up(const std::vector<Patch>& patches) {
    const Box box = control_bounds(patches);
    const Vec3 slack = 0.02 * box.sizes();
    const bool stands_on_y = std::abs(box.min().y()) < slack.y() && std::abs(box.center().x()) < slack.x() &&
                             std::abs(box.center().z()) < slack.z();
    return stands_on_y ? 'y' : 'z';
}

Guess guess(const std::filesystem::path& path, const std::string& entry) {
    const std::string extension = extension_of(path);
    if (extension == ".obj") return {"subdivision", 'y'};
    const TextFile file = read_model_text(path);
    if (extension == ".ifs") {
        const std::vector<FractintEntry> entries = fractint_entries(file);
        return {"ifs", find_entry(file, entries, entry).dimensions == 3 ? 'y' : 'z', true};
    }
    if (extension == ".json")
        return {std::holds_alternative<AffineSystem>(read_maps(file)) ? "ifs" : "patches", 'z'};
    return {"patches", patches_up(read_patches(file, [](const std::string&) {}))};
}

}  // namespace

bool is_model_file(const std::filesystem::path& path) {
    const std::string extension = extension_of(path);
    for (const char* known : {".obj", ".ifs", ".json", ".bpt", ".bez"}) {
        if (extension == known) return true;
    }
    if (extension == ".toml") return false;
    const TextFile file = read_model_text(path);
    for (std::string_view rest = file.text(); !rest.empty();) {
        const std::string_view line = take_line(rest, "#");
        const std::size_t open = line.rfind('[');
        if (open == std::string_view::npos) continue;
        const auto section = find_section(line.substr(open + 1, line.find(']', open) - open - 1));
        if (section && section->name == "object") return false;
    }
    return file.text().find("[[object]]") == std::string_view::npos;
}

BareScene bare_scene(const std::filesystem::path& path, const SceneRequest& request) {
    const auto user_sets = [&](const std::string& key) {
        return std::ranges::any_of(request.overrides,
                                   [&](const Override& change) { return change.key == "object.0." + key; });
    };
    std::string entry = request.entry;
    for (const Override& change : request.overrides) {
        if (change.key == "object.0.entry")
            entry =
                change.value.starts_with('"') ? change.value.substr(1, change.value.size() - 2) : change.value;
    }
    if (!entry.empty() && extension_of(path) != ".ifs")
        throw InputError("--entry names an entry of an .ifs file, and this is none");

    const Guess model = guess(path, entry);

    std::string text = fmt::format("[studio]\nfloor = true\n[[object]]\ntype = \"{}\"\n", model.type);
    const char up = request.up.value_or(model.up);
    if (up != 'z') text += up == 'y' ? "rotate = [90, 0, 0]\n" : "rotate = [0, -90, 0]\n";
    if (!entry.empty()) text += fmt::format("entry = {}\n", toml_string(entry));
    // These defaults give way to keys of the user's that they would contradict.
    const bool chaos = user_sets("points") || (model.chaos && !user_sets("start") && !user_sets("storage"));
    if (chaos && !user_sets("iterations") && !user_sets("type")) text += "method = \"chaos\"\n";
    if (model.type != "ifs" && !user_sets("radius") && !user_sets("type")) text += "normals = \"surface\"\n";

    BareScene bare{text, {{"object.0.file", path.string(), Override::Kind::verbatim}}};
    bare.overrides.insert(bare.overrides.end(), request.overrides.begin(), request.overrides.end());
    return bare;
}

}  // namespace filigree
