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
    const auto sets_any = [&](std::initializer_list<const char*> keys) {
        return std::ranges::any_of(keys, sets);
    };
    const bool is_flow = system.kind == SystemKind::flow;
    const bool sets_colors = sets_any({"field", "color", "color_by", "material"});
    // A picture that the user composes takes nothing from the catalogue's own, whose length suits only the
    // usual parameters.
    const bool has_length = std::ranges::any_of(
        system.portrait, [](const auto& entry) { return std::string_view(entry.first) == "time"; });
    const bool is_composed = sets_any({"show", "section", "start"}) || (has_length && sets("parameters"));

    Value::Table root{{"description", fmt::format("{} ({})", system.description, system.source)},
                      {"studio", Value::Table{{"floor", true}}}};
    Value::Table object{{"type", is_flow ? "flow" : "map"}, {"system", system.name}};
    bool is_density = !is_flow;
    const char* field = "speed";
    for (const auto& [name, text] : system.portrait) {
        const std::string_view key = name;
        if (key == "draw") {
            is_density = !is_composed;
        } else if (key == "field") {
            field = text;
        } else if (key == "axes") {
            root.emplace_back(key, text);
        } else if (!is_composed && !(key == "color_scale" && (sets_colors || sets("draw")))) {
            object.emplace_back(key, text);
        }
    }
    if (is_density && !sets_any({"radius", "radius_by", "opacity_by", "field", "color_by", "material"}))
        object.emplace_back("draw", "density");
    if (!is_density && !sets_colors && !sets("section")) object.emplace_back("field", field);
    root.emplace_back("object", Value::List{Value(std::move(object))});
    return root;
}

}  // namespace filigree
