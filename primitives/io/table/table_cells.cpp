#include "primitives/io/table/table_cells.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>

#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::size_t longest_number = 400;

bool is_decimal_digit(char c) {
    return c >= '0' && c <= '9';
}

bool means_missing(std::string_view cell) {
    constexpr std::array words{"",        "na",     "n/a",     "#n/a",    "<na>",    "null",
                               "none",    "nil",    "-",       "--",      "?",       ".",
                               "missing", "#num!",  "#ref!",   "#div/0!", "#value!", "#nv",
                               "1.#qnan", "1.#ind", "-1.#ind", "1.#inf",  "-1.#inf", "indeterminate"};
    return cell.size() < 16 && std::ranges::find(words, lower_case(cell)) != words.end();
}

/// The thousands separator that the number's own spelling shows, or else `thousands`, the column's separator.
char grouping_mark(std::string_view number, char thousands) {
    const auto points = std::ranges::count(number, '.');
    const auto commas = std::ranges::count(number, ',');
    if (points > 0 && commas > 0) return number[number.find_first_of(".,")];
    if (points > 1) return '.';
    if (commas > 1) return ',';
    const std::size_t other = number.find_first_of(" '");
    return other == std::string_view::npos ? thousands : number[other];
}

/// Reads a number like `-1,5`, and returns its end, or null if there is none. Up to 15 digits and their power
/// of ten are exact as doubles, so their quotient is correctly rounded.
const char* read_decimal_comma(const char* at, const char* end, double& value) {
    const bool negative = at != end && *at == '-';
    if (negative) ++at;
    const char* const first = at;
    end = at + std::min<std::ptrdiff_t>(end - at, 16);
    std::int64_t digits = 0;
    for (; at != end && is_decimal_digit(*at); ++at) digits = 10 * digits + (*at - '0');
    if (at == first || at == end || *at != ',') return nullptr;
    std::int64_t power = 1;
    for (++at; at != end && is_decimal_digit(*at); ++at, power *= 10) digits = 10 * digits + (*at - '0');
    value = (negative ? -1.0 : 1.0) * static_cast<double>(digits) / static_cast<double>(power);
    return power > 1 ? at : nullptr;
}

/// A fast path for cell_value(). It handles spellings such as `1,5e3` and `"1,234"`, which are common.
std::optional<double> simple_value(std::string_view cell, char thousands) {
    std::array<char, 32> spelled{};
    if (cell.size() > 2 && cell.front() == '"' && cell.back() == '"') cell = cell.substr(1, cell.size() - 2);
    if (cell.empty() || cell.size() > spelled.size()) return std::nullopt;
    const char dropped = thousands != '\0' && has_digit_groups(cell, thousands) ? thousands : '\0';
    char* end = spelled.data();
    for (const char c : cell) {
        if (c != dropped) *end++ = c == ',' ? '.' : c;
    }
    double value = 0;
    const auto [stop, error] = std::from_chars(spelled.data(), end, value);
    return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

/// East Asian keyboards type digits and signs in full-width forms, from U+FF0B to U+FF19.
void narrow_digits(std::string& number) {
    for (std::size_t at = number.find("\xEF\xBC"); at != std::string::npos;
         at = number.find("\xEF\xBC", at + 1)) {
        const auto last = static_cast<unsigned char>(number[at + 2]);
        if (last >= 0x8B && last <= 0x99 && last != 0x8C)
            number.replace(at, 3, 1, static_cast<char>(last - 0x60));
    }
}

}  // namespace

bool has_digit_groups(std::string_view number, char mark) {
    number.remove_prefix(std::min(number.find_first_not_of("+-"), number.size()));
    const auto digits = [&] {
        return static_cast<std::size_t>(std::ranges::find_if_not(number, is_decimal_digit) - number.begin());
    };
    if (digits() == 0 || digits() > 3 || number[0] == '0') return false;
    number.remove_prefix(digits());
    if (!number.starts_with(mark)) return false;
    while (number.starts_with(mark)) {
        number.remove_prefix(1);
        if (digits() != 3) return false;
        number.remove_prefix(3);
    }
    return number.empty() ||
           ((number[0] == '.' || number[0] == ',') && number.find(mark) == std::string_view::npos);
}

std::string_view bare_cell(std::string_view cell) {
    const auto is_plain = [](char c) { return c > '\'' && c <= '~'; };
    if (!cell.empty() && is_plain(cell.front()) && is_plain(cell.back())) return cell;
    cell = strip_blanks(cell);
    const bool quoted = cell.size() >= 2 && (cell[0] == '"' || cell[0] == '\'') && cell.back() == cell[0];
    return quoted ? strip_blanks(cell.substr(1, cell.size() - 2)) : cell;
}

std::string cell_text(std::string_view cell) {
    std::string text(bare_cell(cell));
    std::erase(text, '\r');
    std::ranges::replace(text, quoted_break, '\n');
    return strip_blanks(cell).starts_with('"') ? replace_all(text, "\"\"", "\"") : text;
}

std::optional<double> cell_value(std::string_view cell, char thousands) {
    if (cell.size() > longest_number) return std::nullopt;
    if (const auto value = simple_value(cell, thousands)) return value;
    cell = bare_cell(cell);
    if (means_missing(cell)) return std::numeric_limits<double>::quiet_NaN();
    // Spreadsheets may show -5 as (5) or 5-.
    const bool bracketed = cell.starts_with('(') && cell.ends_with(')');
    if (bracketed || cell.ends_with('-')) {
        const std::string_view digits =
            bracketed ? cell.substr(1, cell.size() - 2) : cell.substr(0, cell.size() - 1);
        const auto size =
            digits.find_first_of("0123456789.") == 0 ? cell_value(digits, thousands) : std::nullopt;
        return size ? std::optional(-*size) : std::nullopt;
    }
    // Rows that a program printed as lists keep their brackets and commas.
    cell.remove_prefix(std::min(cell.find_first_not_of("([{ "), cell.size()));
    cell = cell.substr(0, cell.find_last_not_of(")]},; ") + 1);
    if (cell.empty()) return std::numeric_limits<double>::quiet_NaN();
    std::string number = replace_all(replace_all(cell, "\u00A0", " "), "\u202F", " ");
    number = replace_all(replace_all(number, "\u2212", "-"), "*^", "e");
    narrow_digits(number);
    if (const char mark = grouping_mark(number, thousands); mark != '\0' && has_digit_groups(number, mark))
        std::erase(number, mark);
    std::ranges::replace(number, ',', '.');
    return parse_number(number);
}

bool is_comment_line(std::string_view line) {
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (line.starts_with('#')) {
        // A spreadsheet's #N/A and a colour such as #ff8000 are cells.
        const std::string_view cell = line.substr(0, line.find_first_of(" \t\r,;|"));
        const bool color =
            cell.size() == 7 && cell.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string_view::npos;
        return !color && !means_missing(cell);
    }
    return line.starts_with('%') || line.starts_with("//") || line.starts_with('!') || line.starts_with('@');
}

const char* CellCursor::bracketed_cell_end(const char* place) const {
    if (*place != '(') return nullptr;
    const std::string_view rest = std::string_view(place, end_).substr(0, 40);
    const std::size_t stop = rest.find_first_of(
        dialect_.separator == ',' || dialect_.separator == TableDialect::anything ? ") ," : ") \t;|");
    return stop != std::string_view::npos && rest[stop] == ')' ? place + stop + 1 : nullptr;
}

std::size_t CellCursor::rare_padding_at(const char* place) const {
    if (bracketed_cell_end(place) != nullptr) return 0;
    if (dialect_.separator == TableDialect::anything) {
        if (std::string_view(",;|()[]{}\"=").find(*place) != std::string_view::npos) return 1;
    } else if (dialect_.brackets && std::string_view("()[]{}").find(*place) != std::string_view::npos) {
        return 1;
    } else if (*place == dialect_.separator) {
        return 0;
    }
    return blank_length({place, end_});
}

std::optional<double> CellCursor::take_spelled_value(char thousands) {
    const bool comma_is_decimal =
        thousands != ',' && dialect_.separator != ',' && dialect_.separator != TableDialect::anything;
    if (double value = 0; comma_is_decimal) {
        if (const char* stop = read_decimal_comma(at_, end_, value); stop != nullptr && finish_cell(stop)) {
            rare_ = true;
            return value;
        }
    }
    const auto value = cell_value(take_text(), thousands);
    std::size_t marks = 0;
    for (const char c : rare_ ? "" : cell_) marks += c == ',' ? 2 : c == '.' ? 1 : 0;
    rare_ = rare_ || marks > 1;
    return value;
}

std::string_view CellCursor::take_text() {
    const char* stop = at_;
    if (stop != end_ && *stop == '"') {
        // An escaped (doubled) quote is handled as a closing quote followed by an opening one.
        while (stop != end_ && *stop == '"') {
            const char* const closing = std::find(stop + 1, end_, '"');
            stop = closing == end_ ? stop + 1 : closing + 1;
        }
    }
    if (stop != end_ && bracketed_cell_end(stop) != nullptr) stop = bracketed_cell_end(stop);
    if (splits_at_runs()) {
        while (stop != end_ && padding_at(stop) == 0) ++stop;
    } else {
        stop = std::find(stop, end_, dialect_.separator);
        while (stop != at_ && (stop[-1] == ' ' || stop[-1] == '\r')) --stop;
    }
    finish_cell(stop);
    return cell_;
}

}  // namespace filigree
