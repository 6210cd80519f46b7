#include "renderer/view/action.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "primitives/base/error.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/materials/presets.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {

namespace {

class Fields {
public:
    explicit Fields(std::string_view text) : json_(nlohmann::json::parse(text, nullptr, false)) {
        if (!json_.is_object()) throw InputError("an action is a JSON object");
    }

    double number(const char* name, double low, double high) const {
        const auto found = json_.find(name);
        if (found != json_.end() && found->is_number() && *found >= low && *found <= high)
            return found->get<double>();
        throw InputError(fmt::format("'{}' must be a number from {} to {}", name, low, high));
    }
    Vec2 pair(double low, double high) const { return {number("x", low, high), number("y", low, high)}; }
    bool flag(const char* name) const {
        const auto found = json_.find(name);
        if (found == json_.end() || !found->is_boolean())
            throw InputError(fmt::format("'{}' must be true or false", name));
        return found->get<bool>();
    }
    std::string text(const char* name) const {
        const auto found = json_.find(name);
        if (found == json_.end() || !found->is_string())
            throw InputError(fmt::format("'{}' must be text", name));
        return found->get<std::string>();
    }

private:
    nlohmann::json json_;
};

action::Edit edit_of(const Fields& fields) {
    const std::string name = fields.text("key");
    std::string value = fields.text("value");
    if (name == "material") {
        if (!value.empty() && !material_presets().contains(value)) value = toml_string(value);
    } else if (name != "iterations" && name != "orders" && name != "radius") {
        throw InputError(fmt::format("there is no control for {}", in_quotes(name)));
    } else if (value.size() > 40 ||
               value.find_first_not_of("0123456789.,+-[] abcdefghijklmnopqrstuvwxyz") != std::string::npos) {
        throw InputError(fmt::format("{} cannot be {}", name, in_quotes(value)));
    }
    return {fmt::format("object.{}.{}", static_cast<int>(fields.number("object", 0, max_objects - 1)), name),
            value};
}

}  // namespace

Action parse_action(std::string_view json) {
    const Fields fields(json);
    const std::string verb = fields.text("do");
    if (verb == "orbit") return action::Orbit{fields.pair(-100, 100)};
    if (verb == "pan") return action::Pan{fields.pair(-100, 100)};
    if (verb == "zoom") return action::Zoom{fields.pair(0, 1), fields.number("factor", 1e-3, 1e3)};
    if (verb == "edit") return edit_of(fields);
    if (verb == "headlight") return action::Illuminate{fields.flag("on")};
    if (verb == "seek") return action::Seek{fields.number("at", 0, 1)};
    if (verb == "reset") return action::Reset{};
    throw InputError(fmt::format("there is no action {}", in_quotes(verb)));
}

}  // namespace filigree
