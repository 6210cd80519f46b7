#include "renderer/keys/toml_reader.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "primitives/text/words.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/strict_toml.hpp"

namespace filigree {
namespace {

/// toml++'s account of a fault, without its preamble.
std::string syntax_cause(const toml::parse_error& error) {
    std::string_view description = error.description();
    if (const std::size_t colon = description.find(": ");
        description.starts_with("Error while") && colon != std::string_view::npos) {
        description.remove_prefix(colon + 2);
    }
    return fmt::format("this is not valid TOML: {}", description.substr(0, 200));
}

/// A TOML text as it was typed, its standard form, and the Source that its values are attributed to.
struct TypedToml {
    std::string_view text;
    StrictToml strict;
    Source source;

    bool is_flag() const { return source.rank == Source::by_flag; }
    std::size_t start_of(const toml::source_region& region) const {
        return strict.typed_offset(static_cast<int>(region.begin.line), static_cast<int>(region.begin.column));
    }
    std::size_t offset_of(const toml::source_region& region) const { return is_flag() ? 0 : start_of(region); }

    /// The typed text of the number, boolean or list that starts at `region`.
    std::string word_at(const toml::source_region& region) const {
        const std::string_view rest = text.substr(std::min(start_of(region), text.size()));
        if (!rest.starts_with('[')) return std::string(rest.substr(0, rest.find_first_of(" \t\r\n,;#/]})")));
        std::size_t end = 1;
        for (int depth = 1; depth > 0 && end < rest.size(); ++end)
            depth += (rest[end] == '[' ? 1 : 0) - (rest[end] == ']' ? 1 : 0);
        return std::string(rest.substr(0, end));
    }
};

Value with_typed(Value value, Value::Typed typed) {
    value.typed = std::make_shared<const Value::Typed>(std::move(typed));
    return value;
}

Value converted(const toml::node& node, const TypedToml& typed) {
    Value value;
    if (const auto* table = node.as_table()) {
        Value::Table entries;
        for (const auto& [name, item] : *table) {
            Value entry = converted(item, typed);
            entry.key_offset = typed.offset_of(name.source());
            if (item.is_number() || (typed.is_flag() && (item.is_array() || item.is_boolean())))
                entry = with_typed(std::move(entry), {typed.word_at(item.source())});
            entries.emplace_back(name.str(), std::move(entry));
        }
        value = std::move(entries);
    } else if (const auto* array = node.as_array()) {
        Value::List items;
        for (const toml::node& item : *array) items.push_back(converted(item, typed));
        value = std::move(items);
    } else if (const auto* whole = node.as_integer()) {
        value = whole->get();
        value.hexadecimal = whole->flags() == toml::value_flags::format_as_hexadecimal;
    } else if (const auto* real = node.as_floating_point()) {
        value = real->get();
    } else if (const auto* flag = node.as_boolean()) {
        value = flag->get();
    } else if (const auto* text = node.as_string()) {
        value = text->get();
    } else {
        std::ostringstream date;
        date << toml::node_view(&node);
        value = date.str();
    }
    value.source = {typed.source.file, typed.offset_of(node.source()), typed.source.rank,
                    typed.source.is_included};
    return value;
}

/// Takes the `switch_mark` off the names that have it. `legend = true` means an empty table, so a [legend]
/// table may follow it.
void join_switches(Value& root) {
    auto& entries = *root.as<Value::Table>();
    for (auto lone = entries.begin(); lone != entries.end();) {
        const auto section = lone->first.ends_with(switch_mark) ? find_section(lone->first) : std::nullopt;
        if (!section || !section->is_optional) {
            ++lone;
        } else if (root.find(section->name) == nullptr) {
            (lone++)->first = section->name;
        } else if (lone->second.as_switch() == true) {
            lone = entries.erase(lone);
        } else {
            throw InputError(
                lone->second.source.location(),
                fmt::format("{} must be true here, or be left out, because the scene gives it keys",
                            section->name));
        }
    }
}

}  // namespace

Value parse_toml(TextFile file, bool is_included) {
    Source source{std::make_shared<const TextFile>(std::move(file)), 0, Source::in_file, is_included};
    const TypedToml typed{source.file->text(), respell_scene(*source.file), source};
    try {
        Value root = converted(toml::parse(typed.strict.text), typed);
        join_switches(root);
        return root;
    } catch (const toml::parse_error& error) {
        source.offset = typed.offset_of(error.source());
        throw InputError(source.location(), syntax_cause(error));
    }
}

Value parse_flag_value(const std::string& text) {
    const Source source = Source::command_line();
    const std::string word = replace_all(strip_blanks(text.substr(0, text.find('#'))), "\u2212", "-");
    if (!opens_value(text) && !is_toml_scalar(word)) return Value(text).from(source);
    std::string fault;
    try {
        const TextFile file("", text);
        const TypedToml typed{
            file.text(), opens_value(text) ? respell_flag_value(file) : StrictToml{"v = " + word, {}}, source};
        return with_typed(converted(*toml::parse(typed.strict.text).get("v"), typed), {text});
    } catch (const toml::parse_error& error) {
        fault = syntax_cause(error);
    } catch (const InputError& error) {
        fault = error.what();
    }
    if (!text.starts_with('[') && !text.starts_with('{')) return Value(text).from(source);
    return with_typed(Value(Value::List()).from(source), {text, fault});
}

}  // namespace filigree
