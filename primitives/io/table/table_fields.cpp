#include "primitives/io/table/table_fields.hpp"

#include <algorithm>
#include <map>

#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::string_view field_digits = "0123456789";
constexpr std::size_t not_in_field = std::string_view::npos;

std::size_t end_in_line(std::string_view part, std::string_view line) {
    return static_cast<std::size_t>(part.data() - line.data()) + part.size();
}

/// Whether the word could be one or more of Fortran's numbers.
bool has_number_letters(std::string_view word) {
    return (word.find_first_of("0123456789+-.*") == 0 || word.starts_with("NaN") || word.starts_with("Inf")) &&
           word.find_first_not_of("0123456789+-.*EeDdNaInfity") == not_in_field;
}

/// Whether `piece` is one complete Fortran number, or the asterisks of an overflow. A leading zero before
/// another digit rules that out: Fortran pads numbers with blanks, so it belongs to a date or a code.
bool is_whole_field(std::string_view piece) {
    const std::string_view size = piece.substr(piece.starts_with('-') || piece.starts_with('+') ? 1 : 0);
    if (size.starts_with('0') && size.find_first_of(field_digits, 1) == 1) return false;
    return is_overflow(piece) || parse_number(piece) || has_bare_exponent(piece);
}

TableCells words_before_remark(std::string_view line, char separator) {
    TableCells words;
    for (CellCursor cursor(line, {separator}); !cursor.done();) {
        const std::string_view word = cursor.take_text();
        if (!words.empty() && is_comment_line(word)) break;
        words.push_back(word);
    }
    return words;
}

/// Splits a run of numbers that touch with no sign between them into fields of equal width, taken from the
/// spacing of the first two decimal points. That width is trusted only if the numbers have exponents, or if the
/// first number and the `gap` blanks before it fill it exactly. Otherwise the run is appended whole.
void split_evenly(std::string_view run, std::size_t gap, TableCells& pieces) {
    const auto count = static_cast<std::size_t>(std::ranges::count(run, '.'));
    const std::size_t width = count < 2 ? 0 : run.find('.', run.find('.') + 1) - run.find('.');
    if (count >= 2 && (count - 1) * width < run.size()) {
        const std::size_t first = run.size() - (count - 1) * width;
        if (first + gap == width || (first <= width + 1 && run.find_first_of("EeDd") < first)) {
            pieces.push_back(run.substr(0, first));
            for (std::size_t at = first; at < run.size(); at += width) pieces.push_back(run.substr(at, width));
            return;
        }
    }
    pieces.push_back(run);
}

/// Splits a word into touching numbers, going only by its signs, points and asterisks, and appends them to
/// `cells`. If any piece is not a valid number, the word is appended whole.
void split_by_spelling(std::string_view word, std::size_t gap, TableCells& cells) {
    const std::size_t before = cells.size();
    if (has_number_letters(word) && (word.find('.') != not_in_field || word.find("***") != not_in_field)) {
        std::size_t start = 0;
        for (std::size_t at = 1; at <= word.size(); ++at) {
            if (at < word.size() && (word[at] == '*') == (word[at - 1] == '*')) {
                if (word[at] != '-' && word[at] != '+') continue;
                if (std::string_view("EeDd").find(word[at - 1]) != not_in_field) continue;
                const std::size_t stop = word.find_first_of("+-*", at + 1);
                if (has_bare_exponent(word.substr(start, stop - start))) continue;
            }
            split_evenly(word.substr(start, at - start), start == 0 ? gap : 0, cells);
            start = at;
        }
        if (std::all_of(cells.begin() + static_cast<std::ptrdiff_t>(before), cells.end(), is_whole_field))
            return;
    }
    cells.resize(before);
    cells.push_back(word);
}

void split_all_by_spelling(std::string_view line, const TableCells& words, TableCells& cells) {
    cells.clear();
    std::size_t done = 0;
    for (const std::string_view word : words) {
        split_by_spelling(word, end_in_line(word, line) - word.size() - done, cells);
        done = end_in_line(word, line);
    }
}

/// Splits the line's `words` into `cells` at the field boundaries `ends`. Returns whether a number ends at
/// every boundary.
bool split_at_ends(std::string_view line, const TableCells& words, const std::vector<std::size_t>& ends,
                   TableCells& cells) {
    cells.clear();
    auto end = ends.begin();
    for (std::string_view word : words) {
        const std::size_t stop = end_in_line(word, line);
        if (end != ends.end() && *end <= stop - word.size()) return false;
        const bool cut = end != ends.end() && *end < stop;
        if (cut && !has_number_letters(word)) return false;
        for (; end != ends.end() && *end < stop; ++end) {
            cells.push_back(word.substr(0, word.size() - (stop - *end)));
            word.remove_prefix(cells.back().size());
            // Digits are not split off into a field under three characters wide, because too many rows that
            // merely lack a cell would fit such fields.
            const bool narrow =
                end + 1 != ends.end() && end[1] - *end < 3 && word.find_first_of(field_digits) == 0;
            if (narrow || !is_whole_field(cells.back())) return false;
        }
        if (cut && !is_whole_field(word)) return false;
        cells.push_back(word);
        if (end != ends.end() && *end == stop) ++end;
    }
    return !ends.empty() && end == ends.end();
}

/// Splits a row of a printed data frame, giving each word to the field in which it ends. A misaligned row is
/// split word by word instead, if it has one word for each field.
void split_printed(std::string_view line, const std::vector<std::size_t>& ends, TableCells& cells) {
    const std::vector<PlacedWord> words = placed_words(line);
    cells.clear();
    if (words.size() == ends.size() && words.back().end != ends.back() &&
        words.back().end != ends[std::max<std::size_t>(ends.size(), 2) - 2]) {
        for (const PlacedWord& word : words) cells.push_back(word.text);
        return;
    }
    auto word = words.begin();
    for (const std::size_t end : ends) {
        const auto first = word;
        while (word != words.end() && word->end <= end) ++word;
        cells.push_back(
            word == first ? line.substr(0, 0)
                          : std::string_view(first->text.data(), word[-1].text.data() + word[-1].text.size()));
    }
    for (; word != words.end(); ++word) cells.push_back(word->text);
}

/// The numbers in a line, with touching ones split by split_by_spelling(). The result is empty if fewer than
/// half of the line's cells look like numbers.
TableCells numbers_of_line(std::string_view line, char separator) {
    TableCells cells;
    split_all_by_spelling(line, words_before_remark(line, separator), cells);
    const std::size_t all = cells.size();
    std::erase_if(cells, [](std::string_view cell) { return !has_number_letters(cell); });
    if (2 * cells.size() < all) cells.clear();
    return cells;
}

}  // namespace

void TableFields::split(std::string_view line, TableCells& cells) const {
    if (kind == Kind::printed) return split_printed(line, ends, cells);
    const TableCells words = words_before_remark(line, separator);
    if (!split_at_ends(line, words, ends, cells)) split_all_by_spelling(line, words, cells);
}

TableFields touching_fields(const TextLines& sample, char separator) {
    TableFields fields{TableFields::Kind::touching, separator};
    // In aligned rows the last number ends at the same offset, so the lines are grouped by that offset.
    std::map<std::size_t, TextLines> by_length;
    std::size_t numeric = 0;
    for (const std::string_view line : sample) {
        const TableCells numbers =
            line.size() > longest_lined_up_row ? TableCells() : numbers_of_line(line, separator);
        if (numbers.empty()) continue;
        by_length[end_in_line(numbers.back(), line)].push_back(line);
        ++numeric;
    }
    if (numeric == 0) return fields;
    const TextLines& rows =
        std::ranges::max_element(by_length, {}, [](const auto& entry) { return entry.second.size(); })->second;
    std::map<std::size_t, std::size_t> shown;
    std::vector<bool> within_number(longest_lined_up_row + 1);
    for (const std::string_view line : rows) {
        for (const std::string_view number : numbers_of_line(line, separator)) {
            const std::size_t end = end_in_line(number, line);
            ++shown[end];
            for (std::size_t k = parse_number(number) ? number.size() : 0; k > 1; --k)
                within_number[end + 1 - k] = true;
        }
    }
    // A boundary that falls inside a valid number of another row is kept only if many rows show it, so that a
    // few odd rows cannot split the numbers of all the others.
    for (const auto& [end, count] : shown) {
        if (!within_number[end] || 2 * count >= rows.size() + 1 || (count >= 2 && 4 * count >= rows.size()))
            fields.ends.push_back(end);
    }
    TableCells cells;
    const auto fitting = std::ranges::count_if(rows, [&](std::string_view line) {
        return split_at_ends(line, words_before_remark(line, separator), fields.ends, cells);
    });
    if (2 * static_cast<std::size_t>(fitting) <= numeric) fields.ends.clear();
    return fields;
}

bool has_bare_exponent(std::string_view cell) {
    if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
    if (cell.size() < 6) return false;
    const std::string_view size = cell.substr(0, cell.size() - 4);
    const std::string_view exponent = cell.substr(size.size());
    return size.find('.') <= 1 && size.find_first_not_of("0123456789.") == not_in_field &&
           std::ranges::count(size, '.') == 1 && exponent.find_first_of("+-") == 0 &&
           exponent.find_first_of("123", 1) == 1 && exponent.find_first_not_of(field_digits, 1) == not_in_field;
}

std::optional<double> field_value(std::string_view cell, char thousands) {
    if (!has_bare_exponent(cell)) return cell_value(cell, thousands);
    return parse_number(std::string(cell).insert(cell.size() - 4, "e"));
}

bool is_overflow(std::string_view cell) {
    return cell.size() >= 2 && cell.find_first_not_of('*') == not_in_field;
}

bool runs_together(std::string_view word) {
    // Dates, versions and addresses have fewer digits between their points.
    const std::size_t first = word.find('.');
    const std::size_t second = first == not_in_field ? first : word.find('.', first + 1);
    return second != not_in_field && second - first > 5 && has_number_letters(word) &&
           word.substr(first, second - first).find_first_of("+-") == not_in_field;
}

std::vector<PlacedWord> placed_words(std::string_view line) {
    std::vector<PlacedWord> words;
    const char* counted = line.data();
    std::size_t characters = 0;
    const auto place_of = [&](const char* at) {
        for (; counted != at; ++counted)
            characters += (static_cast<unsigned char>(*counted) & 0xC0U) != 0x80U ? 1 : 0;
        return characters;
    };
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line))
        words.push_back({word, place_of(word.data()), place_of(word.data() + word.size())});
    return words;
}

}  // namespace filigree
