#include "renderer/keys/toml_reader.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <sstream>

#include "primitives/formats/words.hpp"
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

template <class OffsetOf>
Value converted(const toml::node& node, const Source& source, const OffsetOf& offset_of) {
    Value value;
    if (const auto* table = node.as_table()) {
        Value::Table entries;
        for (const auto& [name, item] : *table) {
            entries.emplace_back(name.str(), converted(item, source, offset_of));
            entries.back().second.key_offset = offset_of(name.source());
        }
        value = std::move(entries);
    } else if (const auto* array = node.as_array()) {
        Value::List items;
        for (const toml::node& item : *array) items.push_back(converted(item, source, offset_of));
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
    value.source = {source.file, offset_of(node.source()), source.rank};
    return value;
}

}  // namespace

Value parse_toml(TextFile file) {
    Source source{std::make_shared<const TextFile>(std::move(file))};
    const StrictToml strict = respell_scene(*source.file);
    const auto offset_of = [&](const toml::source_region& region) {
        return strict.typed_offset(static_cast<int>(region.begin.line), static_cast<int>(region.begin.column));
    };
    try {
        return converted(toml::parse(strict.text), source, offset_of);
    } catch (const toml::parse_error& error) {
        source.offset = offset_of(error.source());
        throw InputError(source.location(), syntax_cause(error));
    }
}

Value parse_flag_value(const std::string& text) {
    const Source source = Source::command_line();
    const std::string word = replace_all(strip_blanks(text.substr(0, text.find('#'))), "\u2212", "-");
    if (opens_value(text) || is_toml_scalar(word)) {
        const bool bracketed = text.starts_with('[') || text.starts_with('{');
        try {
            const toml::table table =
                toml::parse(opens_value(text) ? respell_flag_value(TextFile("", text)).text : "v = " + word);
            return converted(*table.get("v"), source,
                             [](const toml::source_region&) { return std::size_t{0}; });
        } catch (const toml::parse_error& error) {
            if (bracketed) throw InputError(source.location(), syntax_cause(error));
        } catch (const InputError& error) {
            if (bracketed) throw InputError(source.location(), error.what());
        }
    }
    return Value(text).from(source);
}

}  // namespace filigree
