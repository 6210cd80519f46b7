#include "renderer/keys/typed_value.hpp"

#include <algorithm>
#include <cmath>

#include "primitives/base/algebra.hpp"
#include "primitives/text/formula.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

bool is_all_digits(std::string_view text) {
    return !text.empty() && text.find_first_not_of(decimal_digits) == std::string_view::npos;
}

std::string_view without_sign(std::string_view text) {
    return text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
}

/// Whether the text could be one number with a decimal comma, such as "1,5" or "-0,25e3".
bool may_be_decimal_comma(std::string_view text) {
    return std::ranges::count(text, ',') == 1 && !text.ends_with(',') &&
           parse_number(replace_all(text, ",", "."));
}

/// Whether `mark` parts the digits in threes, as in "1,000,000" or "12 000.5".
bool is_grouped_by(std::string_view text, char mark) {
    const std::vector<std::string> groups =
        split_outside_brackets(without_sign(mark == '.' ? text : text.substr(0, text.find('.'))), mark);
    return groups.size() > 1 && groups[0].size() <= 3 && !groups[0].starts_with('0') &&
           std::ranges::all_of(groups, is_all_digits) &&
           std::all_of(groups.begin() + 1, groups.end(), [](const std::string& g) { return g.size() == 3; });
}

std::string without_grouping(std::string text, Quantity quantity) {
    if (may_be_decimal_comma(text) && (quantity != Quantity::whole || !is_grouped_by(text, ','))) {
        throw InputError(is_grouped_by(text, ',')
                             ? "that may be a decimal comma, or may mark thousands; write a point, or no comma"
                             : "write numbers with a decimal point, not a decimal comma");
    }
    for (const char* blank : {"\u00A0", "\u2009", "\u202F"}) text = replace_all(text, blank, " ");
    for (const char mark : {',', ' ', '\'', '.'}) {
        if (is_grouped_by(text, mark) && (mark != '.' || std::ranges::count(text, '.') > 1))
            std::erase(text, mark);
    }
    std::erase(text, '_');
    return text;
}

/// Removes one of `units` from the end of `text`, unless it is only the end of a longer name. Returns whether
/// it did.
bool take_unit(std::string& text, std::initializer_list<std::string_view> units) {
    for (const std::string_view unit : units) {
        if (text.size() <= unit.size() || !text.ends_with(unit)) continue;
        const char before = text[text.size() - unit.size() - 1];
        if (before >= 'a' && before <= 'z') continue;
        text = strip_blanks(std::string_view(text).substr(0, text.size() - unit.size()));
        return true;
    }
    return false;
}

/// Rewrites the degree marks in an angle that is to be evaluated in degrees. In "30deg + 15*deg" they only name
/// that unit, so they become a factor of 1. In "atan(2)/deg" and "cos(30deg)", `deg` stays the constant pi /
/// 180.
std::string without_degree_marks(std::string text) {
    for (const char* mark : {"°", "º", "degrees", "degree"}) text = replace_all(text, mark, "deg");
    std::string result;
    int depth = 0;
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view before = depth == 0 && rest.starts_with("deg") ? strip_blanks(result) : "";
        if (!before.empty() && !before.ends_with('/')) {
            result += before.ends_with('*') ? "1" : "*1";
            rest.remove_prefix(3);
            continue;
        }
        depth += (rest[0] == '(' ? 1 : 0) - (rest[0] == ')' ? 1 : 0);
        result += rest[0];
        rest.remove_prefix(1);
    }
    return result;
}

/// Whether the brackets at the two ends are a pair.
bool is_bracketed(std::string_view text) {
    if (!(text.starts_with('(') && text.ends_with(')')) && !(text.starts_with('[') && text.ends_with(']')))
        return false;
    int depth = 0;
    return std::ranges::none_of(text.substr(0, text.size() - 1), [&](char c) {
        depth += (c == '(' || c == '[' ? 1 : 0) - (c == ')' || c == ']' ? 1 : 0);
        return depth == 0;
    });
}

/// Splits the text at the first of `marks` that has a number on each side, and returns those two numbers.
std::optional<std::vector<std::string>> split_between_numbers(std::string_view text,
                                                              std::initializer_list<std::string_view> marks) {
    const std::string lower = lower_case(text);
    for (const std::string_view mark : marks) {
        const std::size_t at = lower.find(mark);
        if (at == std::string::npos) continue;
        std::vector sides{std::string(strip_blanks(text.substr(0, at))),
                          std::string(strip_blanks(text.substr(at + mark.size())))};
        if (parse_fraction(sides[0]) && parse_fraction(sides[1])) return sides;
    }
    return std::nullopt;
}

}  // namespace

double evaluate_quantity(std::string_view text, Quantity quantity) {
    if (const auto plain = parse_fraction(strip_blanks(text))) return *plain;
    std::string bare = without_grouping(lower_case(strip_blanks(text)), quantity);
    double times = 1;
    double over = 1;
    if (quantity == Quantity::real) {
        if (take_unit(bare, {"%"})) over = 100;
    } else if (quantity == Quantity::whole) {
        // Only a capital M means millions: a lower-case m could mean a thousandth, or metres.
        const bool millions = strip_blanks(text).ends_with('M') || bare.ends_with("million");
        times = take_unit(bare, {"k"}) ? 1e3 : millions && take_unit(bare, {"m", "million"}) ? 1e6 : 1;
    } else if (take_unit(bare, {"rad", "radians"})) {
        times = 180;
        over = pi;
    } else {
        bare = without_degree_marks(bare);
    }
    if ((times != 1 || over == 100) && quantity != Quantity::angle && !parse_fraction(bare))
        throw InputError("%, k and M may follow only a plain number");
    if (bare.find_first_of("<>=") != std::string::npos && bare.find('?') == std::string::npos)
        throw InputError("a comparison is not arithmetic");
    const double value = Formula(bare)() / over * times;
    // Rounding can leave a formula such as 0.1 * 3 * 10 just off a whole number, so the result is snapped to
    // it.
    const bool all_but_whole = std::abs(value - std::round(value)) < 1e-14 * std::abs(value);
    return quantity != Quantity::real && all_but_whole ? std::round(value) : value;
}

bool looks_like_radians(std::string_view text) {
    const std::string lower = lower_case(text);
    const auto has = [&](const char* word) { return lower.find(word) != std::string::npos; };
    return (has("pi") || has("π") || has("asin") || has("acos") || has("atan")) && !has("deg") && !has("°") &&
           !has("rad") && !has("180") && !has("360");
}

std::optional<double> parse_fraction(std::string_view word) {
    const std::size_t slash = word.find('/');
    const auto above = parse_number(word.substr(0, slash));
    if (!above || slash == std::string_view::npos) return above;
    const auto below = parse_number(word.substr(slash + 1));
    return below ? std::optional(*above / *below) : std::nullopt;
}

std::optional<bool> parse_switch(std::string_view word) {
    const std::string lower = lower_case(strip_blanks(word));
    if (lower == "true" || lower == "yes" || lower == "on") return true;
    if (lower == "false" || lower == "no" || lower == "off") return false;
    return std::nullopt;
}

std::vector<std::string> split_outside_brackets(std::string_view text, char separator) {
    // A file's name may hold an unmatched round bracket, so round brackets count only if they balance.
    const bool round = std::ranges::count(text, '(') == std::ranges::count(text, ')');
    std::vector<std::string> parts(1);
    int depth = 0;
    bool in_string = false;
    for (const char c : text) {
        in_string = in_string != (c == '"');
        if (!in_string && (c == '[' || c == '{' || (round && c == '('))) ++depth;
        if (!in_string && (c == ']' || c == '}' || (round && c == ')'))) --depth;
        if (c == separator && depth == 0 && !in_string) {
            parts.emplace_back();
        } else {
            parts.back() += c;
        }
    }
    for (std::string& part : parts) part = std::string(strip_blanks(part));
    return parts;
}

std::vector<std::string> split_items(std::string_view text) {
    text = strip_blanks(text);
    const bool thousands = is_grouped_by(text, ',') && text.find(",0") != std::string_view::npos;
    if (thousands || may_be_decimal_comma(text)) return {std::string(text)};
    if (is_bracketed(text)) text = text.substr(1, text.size() - 2);
    std::vector<std::string> items = split_outside_brackets(text, ',');
    if (items.size() > 1) {
        if (items.back().empty()) items.pop_back();
        return items;
    }
    std::vector<std::string> words;
    for (auto word = take_word(text); !word.empty(); word = take_word(text)) words.emplace_back(word);
    const auto is_number = [](const std::string& word) { return parse_fraction(word).has_value(); };
    const auto is_name = [](const std::string& word) {
        return word[0] == '#' || word.find_first_of("0123456789+-*/^()") == std::string::npos;
    };
    return std::ranges::all_of(words, is_number) || std::ranges::all_of(words, is_name) ? words : items;
}

std::vector<std::string> split_sides(std::string_view text) {
    return split_between_numbers(text, {"x", "×", "by"}).value_or(split_items(text));
}

std::vector<std::string> split_pixels(std::string_view text) {
    const std::string bare = replace_all(replace_all(lower_case(text), "px", ""), "pixels", "");
    return split_between_numbers(bare, {",", "*"}).value_or(split_sides(bare));
}

std::vector<std::string> split_span(std::string_view text) {
    return split_between_numbers(text, {",", "...", "..", "-", "\u2013", ":", "to"})
        .value_or(split_items(text));
}

}  // namespace filigree
