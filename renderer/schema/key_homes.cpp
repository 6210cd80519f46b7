#include "renderer/schema/key_homes.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/schema/schema.hpp"

namespace filigree {
namespace {

template <class Settings>
bool has_key(Settings settings, const std::string& name) {
    return find_key(keys_of(settings), name) != nullptr;
}

/// The header of the section's tables, followed by the types that have the key unless all of them do. It is
/// empty if no type has the key.
template <class Settings>
std::string typed_home(const std::string& section, const std::vector<std::string>& all_types,
                       const std::string& name) {
    std::vector<std::string> types;
    FileCache files;
    Reading reading{files};
    for (const std::string& type : all_types) {
        Settings settings;
        keys_of(settings).front().read(Setting(reading, type, "type"));
        if (has_key(settings, name)) types.push_back(toml_string(type));
    }
    if (types.empty()) return "";
    const std::string header = fmt::format("[[{}]]", section);
    return types.size() == all_types.size() ? header
                                            : fmt::format("{} of type {}", header, fmt::join(types, ", "));
}

std::string typed_home(const std::string& section, const std::string& name) {
    return section == "object" ? typed_home<Object>(section, object_type_names(), name)
                               : typed_home<SceneLight>(section, light_type_names(), name);
}

}  // namespace

bool some_type_has_key(const std::string& section, const std::string& name) {
    return !typed_home(section, name).empty();
}

std::string advice_on_table(const std::string& name) {
    std::vector<std::string> homes{typed_home("object", name), typed_home("light", name)};
    if (has_key(ImageSettings(), name)) homes.emplace_back("[image]");
    if (has_key(CameraSettings(), name)) homes.emplace_back("[camera]");
    if (has_key(StudioSettings(), name)) homes.emplace_back("[studio]");
    if (has_key(Cut(), name)) homes.emplace_back("[[cut]]");
    if (has_key(MaterialSettings(), name)) homes.emplace_back("[materials.NAME]");
    if (homes.back().empty() && homes.front().empty()) {
        if (has_key(TextSettings(), name)) homes.emplace_back("[text]");
        if (has_key(LegendSettings(), name)) homes.emplace_back("[legend]");
        if (has_key(InsetSettings(), name)) homes.emplace_back("[[inset]]");
        if (has_key(AxesSettings(), name)) homes.emplace_back("[axes]");
        if (has_key(LabelSettings(), name)) homes.emplace_back("[[label]]");
        if (has_key(ScaleBarSettings(), name)) homes.emplace_back("[scale_bar]");
    }
    for (const char* top : {"version", "description", "title", "include", "axes", "legend", "scale_bar"}) {
        if (same_word(name, top)) return "; it belongs before the first table";
    }
    std::erase(homes, "");
    return homes.empty() ? "" : fmt::format("; it belongs in {}", fmt::join(homes, " or in "));
}

}  // namespace filigree
