#include "renderer/keys/toml_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace filigree {

std::string toml_string(std::string_view text) {
    std::string result = "\"";
    for (const char c : text) {
        if (static_cast<unsigned char>(c) < 0x20 || c == 0x7F) {
            result += fmt::format("\\u{:04X}", static_cast<int>(c));
            continue;
        }
        if (c == '"' || c == '\\') result += '\\';
        result += c;
    }
    return result + '"';
}

namespace {

/// Writes a value as inline TOML. The digests of any files are appended to `digests` instead, since they go in
/// a comment, which must come last on the line.
std::string inline_text(const Value& value, std::string& digests) {
    if (const auto* flag = value.as<bool>()) return *flag ? "true" : "false";
    if (const auto* whole = value.as<std::int64_t>()) return std::to_string(*whole);
    if (const auto* real = value.as<double>()) return fmt::format("{}", *real);
    if (const auto* text = value.as<std::string>()) return toml_string(*text);
    if (const auto* file = value.as<FileReference>()) {
        digests += fmt::format(" {:016x}", (*file)->digest);
        return toml_string((*file)->path.filename().string());
    }
    std::vector<std::string> items;
    if (const auto* list = value.as<Value::List>()) {
        for (const Value& item : *list) items.push_back(inline_text(item, digests));
        return fmt::format("[{}]", fmt::join(items, ", "));
    }
    if (value.is_nothing()) return "false";
    for (const auto& [name, item] : *value.as<Value::Table>()) {
        if (!item.is_nothing())
            items.push_back(fmt::format("{} = {}", toml_string(name), inline_text(item, digests)));
    }
    return fmt::format("{{{}}}", fmt::join(items, ", "));
}

}  // namespace

std::string toml_text(const Value& value) {
    std::string digests;
    const std::string text = inline_text(value, digests);
    return digests.empty() ? text : fmt::format("{} # content{}", text, digests);
}

std::string toml_lines(const Value::Table& table) {
    std::string text;
    for (const auto& [name, value] : table) {
        if (!value.is_nothing()) text += fmt::format("{} = {}\n", name, toml_text(value));
    }
    return text;
}

}  // namespace filigree
