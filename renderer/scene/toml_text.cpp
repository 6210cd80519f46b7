#include "renderer/scene/toml_text.hpp"

#include <fmt/format.h>

#include "primitives/formats/words.hpp"

namespace filigree {
namespace {

constexpr int max_nesting = 32;

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_one_of(char c, std::string_view set) {
    return set.find(c) != std::string_view::npos;
}

/// The length of the comment or string at the start of `text`, or 0.
std::size_t verbatim_length(std::string_view text) {
    if (text[0] == '#') return std::min(text.find('\n'), text.size());
    if (text[0] != '"' && text[0] != '\'') return 0;
    const std::string triple(3, text[0]);
    const std::string_view quote = text.starts_with(triple) ? triple : text.substr(0, 1);
    for (std::size_t at = quote.size(); at < text.size(); ++at) {
        if (text.substr(at).starts_with(quote))
            return std::min(text.find_first_not_of(text[0], at), text.size());
        if (text[at] == '\\' && text[0] == '"') ++at;
    }
    return text.size();
}

}  // namespace

std::string as_strict_toml(const TextFile& file) {
    std::string strict;
    int dots = 0;
    int brackets = 0;
    for (std::string_view rest = file.text(); !rest.empty();) {
        std::size_t length = verbatim_length(rest);
        if (length > 0) {
            // The parser mishandles some non-ASCII characters outside strings, and comments say nothing to it.
            if (rest[0] != '#') strict += rest.substr(0, length);
        } else if (rest.starts_with("\u00A0") || rest.starts_with("\u2212")) {
            length = rest.starts_with("\u00A0") ? 2 : 3;
            strict += length == 2 ? ' ' : '-';
        } else {
            length = 1;
            const char c = rest[0];
            if (static_cast<unsigned char>(c) >= 0x80) {
                file.fail(rest,
                          "this character may stand only in a string or a comment; strings take straight "
                          "quotes, \"like this\"");
            }
            const char before = strict.empty() ? '\n' : strict.back();
            const char after = rest.size() > 1 ? rest[1] : '\n';
            if (c == '.' && is_digit(after) && is_one_of(before, "=[,+- \t\n")) strict += '0';
            strict += c;
            if (c == '.' && is_digit(before) && is_one_of(after, ",]}#eE \t\n")) strict += '0';
            dots = is_one_of(c, ",=\n") ? 0 : dots + (c == '.' ? 1 : 0);
            brackets += (is_one_of(c, "[{") ? 1 : 0) - (is_one_of(c, "]}") ? 1 : 0);
            if (std::max(dots, brackets) > max_nesting)
                file.fail(rest,
                          fmt::format("this is nested more than {} deep, which is the limit", max_nesting));
        }
        rest.remove_prefix(length);
    }
    return strict;
}

std::string syntax_cause(std::string_view line, std::string_view description) {
    if (const std::size_t colon = description.find(": ");
        description.starts_with("Error while") && colon != std::string_view::npos) {
        description.remove_prefix(colon + 2);
    }
    std::string_view hint = decimal_comma_hint(line);
    if (description.find("escape") != std::string_view::npos ||
        description.find("hex digit") != std::string_view::npos)
        hint = "; write paths with / or in single quotes";
    return fmt::format("this is not valid TOML: {}{}", description.substr(0, 200), hint);
}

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

}  // namespace filigree
