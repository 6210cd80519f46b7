#include "renderer/scene/key_homes.hpp"

#include <algorithm>

#include "renderer/keys/spelling.hpp"
#include "renderer/scene/schema.hpp"

namespace filigree {
namespace {

template <class Settings>
bool has_key(Settings settings, const std::string& name) {
    return std::ranges::any_of(keys_of(settings), [&](const Key& key) { return same_word(key.name, name); });
}

/// The section's table, with the types that have the key unless all do; or nothing if none does.
template <class Settings>
std::string typed_home(const std::string& section, std::size_t type_count, const std::string& name) {
    std::vector<std::string> types;
    for (std::size_t type = 0; type < type_count; ++type) {
        Settings settings;
        settings.type = static_cast<decltype(settings.type)>(type);
        if (has_key(settings, name)) types.push_back(keys_of(settings).front().show().value_or(""));
    }
    if (types.empty()) return "";
    const std::string header = fmt::format("[[{}]]", section);
    return types.size() == type_count ? header : fmt::format("{} of type {}", header, fmt::join(types, ", "));
}

std::string typed_home(const std::string& section, const std::string& name) {
    return section == "object" ? typed_home<ObjectSettings>(section, object_type_names().size(), name)
                               : typed_home<LightSettings>(section, light_type_names().size(), name);
}

}  // namespace

bool some_type_has_key(const std::string& section, const std::string& name) {
    return !typed_home(section, name).empty();
}

std::string advice_on_home(const std::string& name) {
    std::vector<std::string> homes{typed_home("object", name), typed_home("light", name)};
    if (has_key(ImageSettings(), name)) homes.emplace_back("[image]");
    if (has_key(CameraSettings(), name)) homes.emplace_back("[camera]");
    if (has_key(StudioSettings(), name)) homes.emplace_back("[studio]");
    if (has_key(MaterialSettings(), name)) homes.emplace_back("[materials.NAME]");
    if (same_word(name, "version") || same_word(name, "description"))
        return "; it belongs before the first table";
    std::erase(homes, "");
    return homes.empty() ? "" : fmt::format("; it belongs in {}", fmt::join(homes, " or in "));
}

}  // namespace filigree
