// The part of table_steps.hpp that finds what divides a table's columns.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "primitives/io/table/table_frame.hpp"
#include "primitives/io/table/table_shape.hpp"
#include "primitives/io/table/table_steps.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// How well a separator divides the sample.
struct SeparatorFit {
    char separator;
    std::size_t width = 0;    ///< The commonest cell count among the lines that have numbers.
    std::size_t lines = 0;    ///< How many lines have that many cells.
    std::size_t numbers = 0;  ///< The most numbers in any one of those lines.

    SeparatorFit(const TextLines& sample, char tried, const TableFields& fields = {}) : separator(tried) {
        std::map<std::size_t, std::pair<std::size_t, std::size_t>> by_width;
        for (const std::string_view line : sample) {
            const LineShape shape(line, TableDialect{separator}, fields);
            if (shape.count(CellKind::number) < 2 || shape.joined) continue;
            // A cell that still holds several numbers suggests that commas or tabs are only some of the
            // separators, or that the commas are decimal ones. Such a line is not counted.
            if (shape.undivided &&
                (separator == ',' || (separator == '\t' && line.find(' ') != std::string_view::npos)))
                continue;
            auto& [seen, most] = by_width[shape.cells.size()];
            most = std::max(most, shape.count(CellKind::number));
            if (++seen < lines) continue;
            width = shape.cells.size();
            lines = seen;
            numbers = most;
        }
    }
};

/// Chooses the first separator, in order of preference, that splits the sample about as regularly as any other.
/// Blanks also split what tabs or `, ` do, but would cut a name in two and lose an empty cell, so they come
/// late.
SeparatorFit best_separator(const TextLines& sample) {
    std::vector<SeparatorFit> fits;
    for (const char separator : {'\t', ';', '|', ',', TableDialect::blanks})
        fits.emplace_back(sample, separator);
    SeparatorFit best = fits[0];
    for (const SeparatorFit& fit : fits) {
        // Tabs that only line the columns up come in varying numbers.
        const bool aligned = best.separator == '\t' && fit.separator == TableDialect::blanks &&
                             fit.numbers >= best.numbers && fit.lines > best.lines;
        // In `1,5, 2,5`, every other comma is a decimal one.
        const bool decimals = best.separator == ',' && fit.lines >= best.lines && fit.numbers == fit.width &&
                              2 * fit.numbers == best.numbers;
        if (aligned || decimals || fit.lines > 2 * best.lines) best = fit;
    }
    const SeparatorFit loose(sample, TableDialect::anything);
    return loose.lines > 2 * best.lines ? loose : best;
}

/// Counts the words in the last non-blank line before `line`, ignoring a leading comment mark.
std::size_t words_above(std::string_view line, std::string_view text) {
    text = text.substr(0, static_cast<std::size_t>(line.data() - text.data()));
    text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
    text.remove_prefix(text.rfind('\n') + 1);
    return placed_words(text.substr(std::min(text.find_first_not_of("#%/! \t"), text.size()))).size();
}

/// Switches the layout to fixed-width fields whose numbers may touch, if they fit the sample at least as well
/// as `fit`. A word such as `1.5-2.5` in every row could also be text, so the header's word count decides, or
/// else a warning is given.
void allow_touching(const TableText& table, const TextLines& sample, SeparatorFit& fit, TableLayout& layout,
                    const Warn& warn) {
    TableFields fields = touching_fields(sample, TableDialect::blanks);
    SeparatorFit parted(sample, TableDialect::blanks, fields);
    // A spreadsheet that took each line for one cell may have saved it with quotes, or with a separator after
    // it.
    if (parted.lines < sample.size() &&
        layout.body.substr(0, longest_lined_up_row).find_first_of(",;\"") != std::string_view::npos) {
        const TableFields loose_fields = touching_fields(sample, TableDialect::anything);
        const SeparatorFit loose(sample, TableDialect::anything, loose_fields);
        if (loose.lines > std::max(parted.lines, SeparatorFit(sample, TableDialect::anything).lines)) {
            fields = loose_fields;
            parted = loose;
        }
    }
    if (parted.lines == 0) return;
    const auto first = std::ranges::find_if(sample, [&](std::string_view line) {
        const LineShape shape(line, {}, fields);
        return shape.cells.size() == parted.width && shape.count(CellKind::number) >= 2;
    });
    // A title may have as many words as the unsplit rows do, so the lines before the first row are left out of
    // the comparison.
    const SeparatorFit whole =
        fit.separator == TableDialect::blanks ? SeparatorFit({first, sample.end()}, fit.separator) : fit;
    if (parted.lines < whole.lines) return;
    if (parted.lines == whole.lines && parted.width > whole.width) {
        const std::string_view row = *first;
        const TableCells words = LineShape(row, TableDialect{parted.separator}).texts;
        const TableCells parts = LineShape(row, {}, fields).texts;
        const auto differing = std::ranges::mismatch(words, parts).in1;
        const std::string_view word = differing == words.end() ? row : *differing;
        const std::size_t names = words_above(row, layout.body);
        if (word.find_first_of("EeDd*") == std::string_view::npos && names != parted.width) {
            if (names == whole.width) return;
            warn(fmt::format(
                "line {}: {} is taken for numbers that touch; if it is a text, put a header above the table",
                table.locate(word).line, in_quotes(word)));
        }
    }
    layout.fields = fields;
    fit = parted;
}

/// Throws if numbers run together in most rows, since no row then shows where one ends and the next begins.
void check_numbers_part(const TableText& table, const TextLines& sample, const TableLayout& layout) {
    std::string_view first;
    std::size_t lines = 0;
    for (const std::string_view line : sample) {
        const TableCells cells = LineShape(line, layout).texts;
        const auto found = std::ranges::find_if(cells, runs_together);
        if (found != cells.end() && lines++ == 0) first = *found;
    }
    if (2 * lines <= sample.size()) return;
    table.fail(first,
               fmt::format("{} is numbers that touch, and no row shows where one ends; write the table with "
                           "wider fields, or with blanks between them",
                           in_quotes(first)));
}

}  // namespace

void divide_columns(const TableText& table, const TextLines& sample, TableLayout& layout, const Warn& warn) {
    SeparatorFit fit = best_separator(sample);
    if (fit.lines == 0 || fit.separator == TableDialect::blanks || fit.separator == TableDialect::anything) {
        const auto is_joined = [](std::string_view line) { return LineShape(line, TableDialect{}).joined; };
        if ((fit.separator == TableDialect::blanks || std::ranges::none_of(sample, is_joined)) &&
            find_printed_frame(table, layout))
            return;
        allow_touching(table, sample, fit, layout, warn);
        check_numbers_part(table, sample, layout);
    }
    if (fit.lines == 0) {
        table.fail(sample[std::min<std::size_t>(sample.size() - 1, 1)],
                   fmt::format("expected a table with two or more numbers in each row, or a PLY, OBJ, STL, OFF "
                               "or NumPy file{}",
                               sample.size() == 1 ? "; if this is a header, there are no rows under it" : ""));
    }
    layout.dialect = {fit.separator};
    layout.width = fit.width;
}

}  // namespace filigree
