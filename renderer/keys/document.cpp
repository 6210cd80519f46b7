#include "renderer/keys/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <sstream>

#include "primitives/formats/words.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_path.hpp"

namespace filigree {
namespace {

constexpr const char* command_line = "command line";

std::vector<std::string> split_key(const std::string& key) {
    std::vector<std::string> parts{""};
    for (const char c : key) {
        if (c == '.' || c == '[') {
            parts.emplace_back();
        } else if (c != ']' && c != ' ') {
            parts.back() += c;
        }
    }
    if (parts.size() > 8 || std::ranges::any_of(parts, &std::string::empty)) {
        throw InputError({command_line},
                         fmt::format("{} is no scene key; write it like object.0.iterations", in_quotes(key)));
    }
    return parts;
}

/// toml++'s account of a fault, without its preamble.
std::string syntax_cause(const toml::parse_error& error) {
    std::string_view description = error.description();
    if (const std::size_t colon = description.find(": ");
        description.starts_with("Error while") && colon != std::string_view::npos) {
        description.remove_prefix(colon + 2);
    }
    return fmt::format("this is not valid TOML: {}", description.substr(0, 200));
}

/// A table whose one key, `v`, holds the value. What is no TOML is text, for its key to make sense of.
toml::table parse_value(const Override& change) {
    const std::string& text = change.value;
    const std::string word = replace_all(strip_blanks(text.substr(0, text.find('#'))), "\u2212", "-");
    if (change.kind != Override::Kind::verbatim && (opens_value(text) || is_toml_scalar(word))) {
        const bool bracketed = text.starts_with('[') || text.starts_with('{');
        try {
            return toml::parse(opens_value(text) ? respell_flag_value(TextFile("", text)).text : "v = " + word,
                               std::string_view(command_line));
        } catch (const toml::parse_error& error) {
            if (bracketed) throw InputError({command_line}, syntax_cause(error));
        } catch (const InputError& error) {
            if (bracketed) throw InputError({command_line}, error.what());
        }
    }
    return toml::table{{"v", text}};
}

/// The name under which a table already has the key, or else the name as it was typed.
std::string name_in(const toml::table& table, const std::string& typed) {
    std::vector<std::string> names;
    for (const auto& entry : table) names.emplace_back(entry.first.str());
    const auto found = find_word(typed, names);
    return found ? names[*found] : typed;
}

/// Makes a list of text such as "800x600", so that one item of it can be set.
void spell_out_list(toml::table& table, const std::string& name) {
    const auto* text = table.get_as<std::string>(name);
    if (text == nullptr) return;
    const std::vector<std::string> items = (same_word(name, "orders") ? split_span : split_pixels)(text->get());
    toml::array list;
    for (const std::string& item : items) list.push_back(item);
    if (items.size() > 1) table.insert_or_assign(name, std::move(list));
}

/// Where in a list the next part of a key points. One past its end adds an item.
std::size_t list_index(const toml::array& list, const std::string& part, const std::string& path,
                       const std::string& key) {
    std::size_t index = 0;
    if (std::from_chars(part.data(), part.data() + part.size(), index).ptr != part.data() + part.size()) {
        if (const auto named = find_item(part, list.size()); named && !list.is_array_of_tables()) return *named;
        throw InputError(
            {command_line},
            fmt::format("cannot set {}: {} is a list, so a number from 0 must follow, as in {}.0.{}",
                        in_quotes(key), path, path, part));
    }
    if (index > list.size() || part.size() > 9) {
        throw InputError({command_line}, fmt::format("cannot set {}: {} has {} items, counted from 0",
                                                     in_quotes(key), path, list.size()));
    }
    return index;
}

std::string range_text(const Range& range) {
    if (range.high >= max_magnitude && range.low <= -max_magnitude)
        return fmt::format("within ±{:g}", max_magnitude);
    if (range.above_low) return fmt::format("above {:.12g} and at most {:.12g}", range.low, range.high);
    return fmt::format("from {:.12g} to {:.12g}", range.low, range.high);
}

}  // namespace

bool on_command_line(const Location& where) {
    return where.file == command_line && where.line == 0;
}

std::string warning_at(const Location& where, const std::string& cause) {
    return InputError({where.file, where.line}, cause).what();
}

Document::Document(TextFile file, std::filesystem::path folder, bool quotable)
    : file_(std::move(file)), folder_(std::move(folder)), quotable_(quotable), strict_(respell_scene(file_)) {
    try {
        root_ = toml::parse(strict_.text, std::string_view("file"));
    } catch (const toml::parse_error& error) {
        throw InputError(locate(error.source()), syntax_cause(error));
    }
    list_lone_tables();
}

void Document::list_lone_tables() {
    for (const char* name : {"object", "light"}) {
        toml::table* lone = root_.get_as<toml::table>(name);
        if (lone == nullptr) continue;
        toml::array list;
        list.push_back(std::move(*lone));
        root_.insert_or_assign(name, std::move(list));
    }
}

void Document::apply(const Override& change) {
    std::vector<std::string> parts = split_key(change.key);
    // Materials may differ by case alone, so amid keys in lower case, a capital in a name is meant.
    const bool exact_material =
        parts[0] == "materials" && (parts.size() < 3 || parts[2] == lower_case(parts[2]));
    const auto section = find_section(parts[0]);
    if (section) parts[0] = section->name;
    toml::table parsed = parse_value(change);
    toml::node* node = &root_;
    std::string path;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        std::string& part = parts[i];
        const bool last = i + 1 == parts.size();
        if (auto* table = node->as_table()) {
            if (i != 1 || !exact_material) part = name_in(*table, part);
            if (last) {
                table->erase(part);
                table->insert(part, std::move(*parsed.get("v")));
            } else if (i == 0 && section && section->repeats) {
                table->insert(part, toml::array());
            } else {
                table->insert(part, toml::table());
                spell_out_list(*table, part);
            }
            node = table->get(part);
        } else if (auto* list = node->as_array()) {
            const std::size_t index = list_index(*list, part, path, change.key);
            part = std::to_string(index);
            if (index == list->size()) list->push_back(toml::table());
            if (last)
                list->replace(list->cbegin() + static_cast<std::ptrdiff_t>(index), std::move(*parsed.get("v")));
            node = list->get(index);
        } else {
            throw InputError({command_line},
                             fmt::format("cannot set {}: {} is a single value", in_quotes(change.key), path));
        }
        path += (i == 0 ? "" : ".") + part;
    }
    if (change.kind == Override::Kind::swept) swept_.push_back(path);
    list_lone_tables();
}

bool Document::in_file(const toml::source_region& source) const {
    return source.path && *source.path == "file";
}

Location Document::locate(const toml::source_region& source) const {
    if (!in_file(source)) return {command_line};
    if (!quotable_) return {file_.name()};
    return file_.locate(file_.text().substr(
        strict_.typed_offset(static_cast<int>(source.begin.line), static_cast<int>(source.begin.column))));
}

bool Document::is_swept(const std::string& key) const {
    return std::ranges::find(swept_, key) != swept_.end();
}

Location Value::location() const {
    return document_->locate(node_->source());
}

void Value::fail(const std::string& cause) const {
    throw InputError(location(), cause);
}

void Value::fail_at_key(const std::string& name, const std::string& cause) const {
    throw InputError(document_->locate(node_->as_table()->find(name)->first.source()), cause);
}

void Value::warn(const std::string& cause) const {
    document_->warn(warning_at(location(), cause));
}

void Value::reject(const std::string& wanted, const std::string& advice) const {
    std::string found = "a table";
    if (const auto* array = node_->as_array()) {
        found = fmt::format("a list of {}", array->size());
    } else if (is_text()) {
        found = in_quotes(text());
    } else if (const auto* real = node_->as_floating_point()) {
        found = std::isnan(real->get()) ? "NaN (not a number)" : fmt::format("{}", real->get());
    } else if (!is_table()) {
        std::ostringstream stream;
        stream << toml::node_view(node_);
        found = stream.str();
    }
    const std::string_view hint = decimal_comma_hint(is_text() ? text() : is_list() ? location().text : "");
    fail(fmt::format("{} must be {}, but is {}{}", key_, wanted, found, advice.empty() ? hint : advice));
}

bool Value::is_unset() const {
    if (!is_text()) return node_->is_boolean() && !flag();
    return parse_switch(text()) == false || same_word(text(), "auto") || same_word(text(), "none");
}

double Value::quantity(Quantity kind, const Range& range) const {
    const std::string wanted = kind == Quantity::whole ? "a whole number" : "a number";
    double value = 0;
    if (is_text()) {
        try {
            value = evaluate_quantity(text(), kind);
        } catch (const InputError& error) {
            // Of a mere word, there is no more to say than that it is no number.
            const bool mere_word = text().find_first_of("0123456789(") == std::string::npos;
            reject(wanted, mere_word ? "" : fmt::format(": {}", error.what()));
        }
    } else if (node_->is_number()) {
        value = node_->is_integer() ? static_cast<double>(node_->as_integer()->get())
                                    : node_->as_floating_point()->get();
    } else {
        reject(wanted);
    }
    const auto outcome = [&] {
        if (!is_text() || parse_number(text())) return std::string();
        return std::isnan(value) ? ", which is NaN (not a number)" : fmt::format(", which is {}", value);
    };
    if (!std::isfinite(value)) reject("a finite number", outcome());
    if (value < range.low || value > range.high || (range.above_low && value == range.low))
        reject(range_text(range), outcome());
    if (kind == Quantity::whole && value != std::floor(value) && !document_->is_swept(key_))
        reject(wanted, outcome());
    return value;
}

double Value::number(const Range& range) const {
    return quantity(Quantity::real, range);
}

double Value::angle(const Range& range) const {
    const double degrees = quantity(Quantity::angle, range);
    if (is_text() && looks_like_radians(text())) {
        warn(fmt::format("{} is in degrees, so {} is {:.4g} degrees; for radians, write \"{} rad\"", key_,
                         in_quotes(text()), degrees, text()));
    }
    return degrees;
}

std::int64_t Value::whole(const Range& range) const {
    std::int64_t value = std::llround(quantity(Quantity::whole, range));
    // A seed may have more digits than a double keeps.
    if (node_->is_integer()) return node_->as_integer()->get();
    if (const std::string digits = spelling();
        digits.find_first_not_of("-0123456789") == std::string::npos && parse_number(digits))
        std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return value;
}

bool Value::flag() const {
    if (node_->is_boolean()) return node_->as_boolean()->get();
    const std::string word = spelling();
    if (const auto state = parse_switch(word)) return *state;
    if (word != "0" && word != "1") reject("true or false");
    return word == "1";
}

std::string Value::text() const {
    // A bare name on the command line, such as an entry called 3, reads as a number.
    if (node_->is_integer() && is_override()) return std::to_string(node_->as_integer()->get());
    if (!is_text()) reject("text in quotes");
    return part_.value_or(node_->as_string()->get());
}

std::string Value::spelling() const {
    const auto* integer = node_->as_integer();
    if (integer == nullptr) return is_text() ? text() : "";
    return integer->flags() == toml::value_flags::format_as_hexadecimal
               ? fmt::format("0x{:06x}", integer->get())
               : std::to_string(integer->get());
}

std::size_t Value::choice(const std::vector<std::string>& names) const {
    if (!is_text()) reject(fmt::format("one of {}", fmt::join(names, ", ")));
    const auto found = find_word(text(), names);
    if (!found) fail(fmt::format("{} cannot be {}{}", key_, in_quotes(text()), advice_on_word(text(), names)));
    return *found;
}

std::filesystem::path Value::path() const {
    const std::string typed = text();
    if (typed.empty() || typed.find('\0') != std::string::npos) reject("a file's name");
    const std::filesystem::path respelled = respelled_path(typed);
    std::error_code ignored;
    for (const std::filesystem::path& name : {std::filesystem::path(typed), respelled}) {
        // A path on the command line is what the shell completed, so the working folder comes first.
        if (is_override() && std::filesystem::exists(name, ignored)) return name;
        if (std::filesystem::exists(document_->folder() / name, ignored)) return document_->folder() / name;
    }
    return is_override() ? respelled : document_->folder() / respelled;
}

std::vector<Value> Value::list(const std::string& wanted) const {
    if (!is_list()) reject(wanted);
    std::vector<Value> values;
    for (const toml::node& item : *node_->as_array())
        values.emplace_back(*document_, item, fmt::format("{}.{}", key_, values.size()));
    return values;
}

std::vector<Value> Value::items(Splitter split) const {
    if (is_list()) return list("a list");
    const std::vector<std::string> parts = is_text() ? split(text()) : std::vector<std::string>();
    if (parts.size() < 2) return {*this};
    std::vector<Value> values;
    for (const std::string& part : parts)
        values.emplace_back(*document_, *node_, fmt::format("{}.{}", key_, values.size())).part_ = part;
    return values;
}

std::vector<std::pair<std::string, Value>> Value::table() const {
    if (!is_table()) reject("a table");
    std::vector<std::pair<std::string, Value>> entries;
    for (const auto& [name, node] : *node_->as_table()) {
        const std::string text(name.str());
        entries.emplace_back(text, Value(*document_, node, key_.empty() ? text : key_ + "." + text));
    }
    return entries;
}

}  // namespace filigree
