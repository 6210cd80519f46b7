#include "renderer/schema/system_scene.hpp"

#include "renderer/keys/spelling.hpp"
#include "renderer/platform/bundled.hpp"

namespace filigree {

const NamedSystem* find_system_input(const std::string& input) {
    const bool has_prefix = lower_case(input).starts_with(system_prefix);
    std::error_code ignored;
    if (std::filesystem::is_regular_file(input, ignored) ||
        (!has_prefix &&
         (find_word(input, bundled_names()) || std::filesystem::is_regular_file(input + ".toml", ignored))))
        return nullptr;
    const std::string name = input.substr(has_prefix ? system_prefix.size() : 0);
    const std::optional<std::size_t> found = find_word(name, system_names());
    if (!found && has_prefix)
        throw InputError(
            fmt::format("the catalogue has no system {}{}", in_quotes(name), suggestion(name, system_names())));
    return found ? &system_catalogue()[*found] : nullptr;
}

Value::Table system_scene(const NamedSystem& system, const SetsKey& sets) {
    const bool is_flow = system.kind == SystemKind::flow;
    const bool wants_beads = std::ranges::any_of(
        std::array{"radius", "radius_by", "opacity_by", "field", "color_by", "material"}, sets);
    Value::Table root{{"description", fmt::format("{} ({})", system.description, system.source)},
                      {"studio", Value::Table{{"floor", true}}}};
    Value::Table object{{"type", is_flow ? "flow" : "map"}, {"system", system.name}};
    bool is_density = !is_flow;
    // A picture that the user composes takes nothing from the catalogue's own.
    const bool is_own = std::ranges::any_of(std::array{"show", "section", "orbits", "start"}, sets);
    for (const auto& [key, text] : system.portrait) {
        if (std::string_view(key) == "draw") {
            is_density = !is_own;
        } else if (std::string_view(key) == "axes") {
            root.emplace_back(key, text);
        } else if (!is_own) {
            object.emplace_back(key, text);
        }
    }
    if (is_density && !wants_beads) object.emplace_back("draw", "density");
    if (!is_density && !sets("color") && !sets("color_by") && !sets("material"))
        object.emplace_back("field", "speed");
    root.emplace_back("object", Value::List{Value(std::move(object))});
    return root;
}

}  // namespace filigree
