#include "primitives/io/read/ply_notes.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::array<std::string_view, 4> meaning_names{"number", "boolean", "date", "text"};

std::string ply_note(std::string_view key, std::string_view value) {
    const bool only_ascii = true;
    return fmt::format(
        "comment Filigree {} {}\n", key,
        nlohmann::json(value).dump(-1, ' ', only_ascii, nlohmann::json::error_handler_t::replace));
}

}  // namespace

std::string ply_property_lines(const PlyProperty& property, std::size_t place) {
    const ScalarType& type = property.type;
    const bool is_word = !property.name.empty() &&
                         std::ranges::all_of(property.name, [](char c) { return c > ' ' && c < 0x7F; });
    std::string lines = fmt::format("property {} {}\n",
                                    type.family != ScalarType::Family::real ? (type.size == 1 ? "uchar" : "int")
                                    : type.size == 4                        ? "float"
                                                                            : "double",
                                    is_word ? property.name : fmt::format("column{}", place));
    const ColumnTraits& traits = property.traits;
    if (!is_word) lines += ply_note("name", property.name);
    if (!traits.alias.empty()) lines += ply_note("alias", traits.alias);
    if (traits.meaning != ColumnTraits::Meaning::number)
        lines += ply_note("meaning", meaning_names[static_cast<std::size_t>(traits.meaning)]);
    if (traits.ordered) lines += ply_note("order", "given");
    for (const std::string& text : property.texts) lines += ply_note("text", text);
    return lines;
}

void read_ply_note(std::string_view words, PlyProperty& property) {
    if (take_word(words) != "Filigree") return;
    const std::string_view key = take_word(words);
    if (key != "name" && key != "alias" && key != "meaning" && key != "order" && key != "text") return;
    const std::string_view quoted = strip_blanks(words);
    const auto json = nlohmann::json::parse(quoted.starts_with('"') ? quoted : "", nullptr, false);
    if (!json.is_string()) throw InputError(fmt::format("the column's {} must be text in double quotes", key));
    const auto value = json.get<std::string>();
    if (key == "name") property.name = value;
    if (key == "alias") property.traits.alias = value;
    if (key == "order") property.traits.ordered = true;
    if (key == "text") property.texts.push_back(value);
    if (key != "meaning") return;
    const auto* const found = std::ranges::find(meaning_names, value);
    if (found == meaning_names.end())
        throw InputError(
            fmt::format("a column's meaning is number, boolean, date or text, and not {}", in_quotes(value)));
    property.traits.meaning = static_cast<ColumnTraits::Meaning>(found - meaning_names.begin());
}

}  // namespace filigree
