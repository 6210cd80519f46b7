#include "primitives/formats/table_cells.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "primitives/formats/words.hpp"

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

/// The mark that groups the digits of this number, if its own spelling or the table's shows one.
char grouping_mark(std::string_view number, char thousands) {
    const auto points = std::ranges::count(number, '.');
    const auto commas = std::ranges::count(number, ',');
    if (points > 0 && commas > 0) return number[number.find_first_of(".,")];
    if (points > 1) return '.';
    if (commas > 1) return ',';
    const std::size_t other = number.find_first_of(" '");
    return other == std::string_view::npos ? thousands : number[other];
}

/// `1,5`, which is common enough to deserve a short way.
std::optional<double> with_decimal_comma(std::string_view cell) {
    std::array<char, 32> spelled{};
    if (cell.empty() || cell.size() > spelled.size()) return std::nullopt;
    const char* const end = std::replace_copy(cell.begin(), cell.end(), spelled.data(), ',', '.');
    double value = 0;
    const auto [stop, error] = std::from_chars(spelled.data(), end, value);
    return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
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
    const std::string text = replace_all(bare_cell(cell), "\r\n", "\n");
    return strip_blanks(cell).starts_with('"') ? replace_all(text, "\"\"", "\"") : text;
}

std::optional<double> cell_value(std::string_view cell, char thousands) {
    if (cell.size() > longest_number) return std::nullopt;
    if (thousands == '\0') {
        if (const auto value = with_decimal_comma(cell)) return value;
    }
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

std::string_view CellCursor::take_text() {
    const char* stop = at_;
    if (stop != end_ && *stop == '"') {
        // A doubled quote closes the cell and opens it again.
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
