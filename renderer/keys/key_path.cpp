#include "renderer/keys/key_path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_value.hpp"

namespace filigree {
namespace {

std::vector<std::string> split_key(const std::string& key, const Source& source) {
    std::vector<std::string> parts{""};
    for (const char c : key) {
        if (c == '.' || c == '[') {
            parts.emplace_back();
        } else if (c != ']' && c != ' ') {
            parts.back() += c;
        }
    }
    if (parts.size() > 8 || std::ranges::any_of(parts, &std::string::empty)) {
        throw InputError(source.location(),
                         fmt::format("{} is no scene key; write it like object.0.iterations", in_quotes(key)));
    }
    return parts;
}

std::vector<std::string> names_in(const Value::Table& table) {
    std::vector<std::string> names;
    names.reserve(table.size());
    for (const auto& entry : table) names.push_back(entry.first);
    return names;
}

/// Whether part `i` of a key is the name of a system's parameter, which keeps its spelling.
bool names_parameter(const std::vector<std::string>& parts, std::size_t i) {
    return i >= 3 && parts[0] == "object" && same_word(parts[i - 1], "parameters");
}

/// The name under which a table already has the key, or else the name as it was typed.
std::string name_in(const Value::Table& table, const std::string& typed) {
    const auto found = find_word(typed, names_in(table));
    return found ? table[*found].first : typed;
}

/// Converts text such as "800x600" into a list, so that one item of it can be set.
void spell_out_list(Value& value, const std::string& name, const Source& source) {
    const auto* text = value.as<std::string>();
    if (text == nullptr) return;
    const std::vector<std::string> items = (same_word(name, "orders") ? split_span : split_pixels)(*text);
    if (items.size() > 1) value = Value::list_of(items).from(source);
}

/// The index in `list` that `part` of a key names. It may be one past the end, to append an item.
std::size_t list_index(const Value::List& list, const std::string& part, const std::string& path,
                       const std::string& key, const Source& source) {
    std::size_t index = 0;
    if (std::from_chars(part.data(), part.data() + part.size(), index).ptr != part.data() + part.size()) {
        if (const auto named = find_item(part, list.size());
            named && list.front().as<Value::Table>() == nullptr)
            return *named;
        throw InputError(
            source.location(),
            fmt::format("cannot set {}: {} is a list, so a number from 0 must follow, as in {}.0.{}",
                        in_quotes(key), path, path, part));
    }
    if (index > list.size() || part.size() > 9) {
        throw InputError(source.location(), fmt::format("cannot set {}: {} has {} items, counted from 0",
                                                        in_quotes(key), path, list.size()));
    }
    return index;
}

bool is_off(const Value& value) {
    const auto* text = value.as<std::string>();
    return value.is_nothing() || value.as_switch() == false ||
           (text != nullptr && (same_word(*text, "auto") || same_word(*text, "none")));
}

/// Whether a change to an optional section, such as the legend, is to be ignored. `legend = true` means an
/// empty table, so it adds nothing to an existing table. A section that is switched off stays off against a
/// change of lower rank, such as a keyframe's.
bool leaves_section_alone(const Value& section, const Value& change, bool is_whole) {
    if (is_off(section)) return change.source.rank < section.source.rank;
    return is_whole && change.as_switch() == true && section.as<Value::Table>() != nullptr;
}

}  // namespace

std::size_t table_depth(std::string_view section_name) {
    const auto section = find_section(section_name);
    return !section ? 0 : section->repeats || section->name == "materials" ? 2 : 1;
}

KeyParts plain_parts(const std::string& key, const Source& source) {
    KeyParts parts = split_key(key, source);
    const auto section = find_section(parts[0]);
    if (section || same_word(parts[0], "title")) parts[0] = section ? section->name : "title";
    for (std::size_t i = parts[0] == "materials" ? 2 : 1; i < parts.size(); ++i) {
        if (names_parameter(parts, i)) continue;
        const bool in_value = i > table_depth(parts[0]) && !(i > 2 && parts[i - 1] == "surface");
        const auto item = in_value ? find_item(parts[i], 3) : std::nullopt;
        parts[i] = item ? std::to_string(*item) : plain_spelling(parts[i]);
    }
    return parts;
}

bool lies_within(const KeyParts& inner, const KeyParts& outer) {
    return inner.size() >= outer.size() && std::equal(outer.begin(), outer.end(), inner.begin());
}

std::vector<std::string> put(Value& root, Change change) {
    const Source source = change.value.source;
    std::vector<std::string> parts = split_key(change.key, source);
    // Material names may differ by case alone. So if the rest of the key is in lower case, capitals in the name
    // are taken as deliberate, and the name is matched exactly.
    const bool exact_material =
        parts[0] == "materials" && (parts.size() < 3 || parts[2] == lower_case(parts[2]));
    const auto section = find_section(parts[0]);
    if (section) parts[0] = section->name;
    const bool is_optional = section && section->is_optional;
    if (const Value* given = root.find(parts[0]);
        is_optional && given != nullptr && leaves_section_alone(*given, change.value, parts.size() == 1))
        return parts;
    Value* node = &root;
    std::string path;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        std::string& part = parts[i];
        if (auto* table = node->as<Value::Table>()) {
            if ((i != 1 || !exact_material) && !names_parameter(parts, i)) part = name_in(*table, part);
            const bool repeats = i == 0 && section && section->repeats;
            if (node->find(part) == nullptr) table->emplace_back(part, Value());
            node = node->find(part);
            // An unset value, a section that is switched off, or `legend = true` becomes an empty table or
            // list, so that keys can be set in it.
            if (node->is_nothing() || (i == 0 && section && is_off(*node)) ||
                (i == 0 && is_optional && node->as_switch() == true))
                *node = (repeats ? Value(Value::List()) : Value(Value::Table())).from(source);
            spell_out_list(*node, part, source);
        } else if (auto* list = node->as<Value::List>()) {
            const std::size_t index = list_index(*list, part, path, change.key, source);
            part = std::to_string(index);
            if (index == list->size()) list->push_back(Value(Value::Table()).from(source));
            node = &(*list)[index];
        } else {
            throw InputError(source.location(),
                             fmt::format("cannot set {}: {} is a single value", in_quotes(change.key), path));
        }
        path += (i == 0 ? "" : ".") + part;
    }
    *node = std::move(change.value);
    list_lone_tables(root);
    return parts;
}

const Value& look_up(const Value& root, const std::string& key) {
    std::vector<std::string> parts = split_key(key, {});
    if (const auto section = find_section(parts[0])) parts[0] = section->name;
    const Value* node = &root;
    for (const std::string& part : parts) {
        const Value* next = nullptr;
        std::string advice;
        if (const auto* table = node->as<Value::Table>()) {
            next = node->find(name_in(*table, part));
            if (next == nullptr) advice = advice_on_word(part, names_in(*table));
        } else if (const auto* list = node->as<Value::List>()) {
            std::size_t index = find_item(part, list->size()).value_or(list->size());
            if (part.find_first_not_of("0123456789") == std::string::npos)
                std::from_chars(part.data(), part.data() + part.size(), index);
            if (index < list->size()) next = &(*list)[index];
            advice = fmt::format("; that list has {} items, counted from 0", list->size());
        } else if (node->is_nothing()) {
            break;
        }
        if (next == nullptr) throw InputError(fmt::format("the scene has no key {}{}", in_quotes(key), advice));
        node = next;
    }
    return *node;
}

void list_lone_tables(Value& root) {
    for (const char* name : {"object", "light", "cut", "inset", "label", "keyframe"}) {
        Value* lone = root.find(name);
        if (lone == nullptr || lone->as<Value::Table>() == nullptr) continue;
        Value list = Value::List{*lone};
        list.source = lone->source;
        *lone = std::move(list);
    }
}

}  // namespace filigree
