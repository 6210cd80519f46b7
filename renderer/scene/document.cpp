#include "renderer/scene/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <sstream>

#include "primitives/formats/words.hpp"
#include "renderer/scene/toml_text.hpp"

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

/// A table whose one key, `v`, holds the value.
toml::table parse_value(const Override& change) {
    const std::string& text = change.value;
    if (change.kind != Override::Kind::verbatim && text.find('\n') == std::string::npos) {
        try {
            return toml::parse(as_strict_toml(TextFile(command_line, "v = " + text)),
                               std::string_view(command_line));
        } catch (const std::runtime_error&) {
            if (text.starts_with('[') || text.starts_with('{')) {
                throw InputError(
                    {command_line},
                    fmt::format("{} is not a TOML list or table; names in it need quotes, as in '[\"depth\"]'",
                                in_quotes(text)));
            }
        }
    }
    return toml::table{{"v", text}};
}

/// Where in a list the next part of a key points. One past its end adds an item.
std::size_t list_index(const toml::array& list, const std::string& part, const std::string& path,
                       const std::string& key) {
    std::size_t index = 0;
    if (std::from_chars(part.data(), part.data() + part.size(), index).ptr != part.data() + part.size()) {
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

Document::Document(TextFile file, std::filesystem::path folder, bool quotable)
    : file_(std::move(file)), folder_(std::move(folder)), quotable_(quotable) {
    try {
        root_ = toml::parse(as_strict_toml(file_), std::string_view("file"));
    } catch (const toml::parse_error& error) {
        const Location where = locate(error.source());
        throw InputError(where, syntax_cause(where.text, error.description()));
    }
}

void Document::apply(const Override& change) {
    const std::vector<std::string> parts = split_key(change.key);
    toml::table parsed = parse_value(change);
    toml::node* node = &root_;
    std::string path;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const std::string& part = parts[i];
        const bool last = i + 1 == parts.size();
        if (auto* table = node->as_table()) {
            if (last) {
                table->erase(part);
                table->insert(part, std::move(*parsed.get("v")));
            } else if (i == 0 && (part == "object" || part == "light")) {
                table->insert(part, toml::array());
            } else {
                table->insert(part, toml::table());
            }
            node = table->get(part);
        } else if (auto* list = node->as_array()) {
            const std::size_t index = list_index(*list, part, path, change.key);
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
}

bool Document::in_file(const toml::source_region& source) const {
    return source.path && *source.path == "file";
}

Location Document::locate(const toml::source_region& source) const {
    if (!in_file(source)) return {command_line};
    if (!quotable_) return {file_.name()};
    return file_.locate(static_cast<int>(source.begin.line), static_cast<int>(source.begin.column));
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

void Value::reject(const std::string& wanted) const {
    std::string found = "a table";
    if (const auto* items = node_->as_array()) {
        found = fmt::format("a list of {}", items->size());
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
    fail(fmt::format("{} must be {}, but is {}{}", key_, wanted, found, hint));
}

double Value::number(const Range& range) const {
    if (!node_->is_number()) reject("a number");
    const double value = node_->is_integer() ? static_cast<double>(node_->as_integer()->get())
                                             : node_->as_floating_point()->get();
    if (!std::isfinite(value)) reject("a finite number");
    if (value < range.low || value > range.high || (range.above_low && value == range.low))
        reject(range_text(range));
    return value;
}

std::int64_t Value::whole(const Range& range) const {
    if (!node_->is_number()) reject("a whole number");
    const double value = number(range);
    if (value != std::floor(value) && !document_->is_swept(key_)) reject("a whole number");
    return node_->is_integer() ? node_->as_integer()->get() : std::llround(value);
}

bool Value::flag() const {
    if (!node_->is_boolean()) reject("true or false");
    return node_->as_boolean()->get();
}

std::string Value::text() const {
    // A bare name on the command line, such as an entry called 3, reads as a number.
    if (node_->is_integer() && !document_->in_file(node_->source()))
        return std::to_string(node_->as_integer()->get());
    if (!is_text()) reject("text in quotes");
    return node_->as_string()->get();
}

std::size_t Value::choice(const std::vector<std::string>& names) const {
    if (!is_text()) reject(fmt::format("one of {}", fmt::join(names, ", ")));
    const auto found = std::ranges::find(names, text());
    if (found == names.end())
        fail(fmt::format("{} cannot be {}{}", key_, in_quotes(text()), suggestion(text(), names)));
    return static_cast<std::size_t>(found - names.begin());
}

std::filesystem::path Value::path() const {
    std::string typed = text();
    if (typed.empty() || typed.find('\0') != std::string::npos) reject("a file's name");
    std::error_code ignored;
    // A path on the command line is what the shell completed, so the working folder comes first.
    if (!document_->in_file(node_->source()) && std::filesystem::exists(typed, ignored)) return typed;
    if (!std::filesystem::exists(document_->folder() / typed, ignored)) {
        if (!document_->in_file(node_->source())) return typed;
        std::ranges::replace(typed, '\\', '/');
    }
    return document_->folder() / typed;
}

std::vector<Value> Value::list(const std::string& wanted) const {
    if (!is_list()) reject(wanted);
    std::vector<Value> items;
    for (const toml::node& item : *node_->as_array())
        items.emplace_back(*document_, item, fmt::format("{}.{}", key_, items.size()));
    return items;
}

std::vector<Value> Value::list(const std::string& wanted, std::size_t size) const {
    std::vector<Value> items = list(wanted);
    if (items.size() != size) reject(wanted);
    return items;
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
