// The part of table_steps.hpp that tells the lines above a table from its rows.
#include <fmt/format.h>

#include <algorithm>

#include "primitives/data/data_set.hpp"
#include "primitives/io/table/table_frame.hpp"
#include "primitives/io/table/table_shape.hpp"
#include "primitives/io/table/table_steps.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// Whether the line is a row of the table, rather than a title that has numbers in it.
bool is_table_row(std::string_view line, const TableLayout& layout, const std::vector<bool>& filled) {
    if (is_comment_line(line) || print_note(line) != PrintNote::none) return false;
    const LineShape shape(line, layout);
    std::size_t numbers = 0;
    std::size_t missing = 0;
    std::size_t words = 0;
    std::size_t absent = 0;
    for (std::size_t c = 0; c < layout.width; ++c) {
        if (layout.is_text(c) || !filled[c]) continue;
        const bool present = c < shape.cells.size();
        ++(!present                             ? absent
           : shape.cells[c] == CellKind::number ? numbers
           : shape.cells[c] == CellKind::text   ? words
                                                : missing);
    }
    if (words > 0)
        return shape.cells.size() == layout.width && numbers > words && shape.cells[0] != CellKind::text;
    if (absent > 0) return numbers >= 3;
    // A row of missing values counts only if it has a number or a marker such as `NaN`: a row of dashes under
    // the names just says that they have no units.
    return numbers >= 2 || (shape.count(CellKind::missing) == std::max<std::size_t>(missing, 1) &&
                            (numbers > 0 || line.find_first_of("nN*") != std::string_view::npos));
}

/// Whether the line is the header 0, 1, 2… that pandas writes for unnamed columns, after an empty cell if there
/// is an index. With an index, this also sets the layout's names.
bool is_numbered_header(std::string_view line, std::string_view rest, TableLayout& layout, const Warn& warn) {
    CellCursor cursor(line, layout.dialect);
    const bool indexed = bare_cell(CellCursor(cursor).take_text()).empty();
    if (indexed) cursor.take_text();
    std::size_t count = 0;
    for (; !cursor.done(); ++count) {
        if (bare_cell(cursor.take_text()) != std::to_string(count)) return false;
    }
    if (count < 2) return false;
    if (indexed) {
        if (count > max_data_columns) return true;
        layout.names.assign(layout.width, "");
        layout.names[0] = "index";
        return true;
    }
    // pandas writes even whole values with a decimal point, so if the next row has a cell without one, the file
    // is not from pandas and this line is data.
    for (CellCursor next(take_whole_line(rest), layout.dialect); count > 0; --count) {
        if (next.take_text().find_first_of(".,e") == std::string_view::npos) return false;
    }
    warn(
        "the first row counts 0, 1…, so it is taken for the columns' numbers; if it is a point, put a header "
        "above it");
    return true;
}

/// Whether a line above the table might be one of its rows, damaged, although it is not all numbers.
bool resembles_row(std::string_view line, bool is_last, const TableLayout& layout) {
    const LineShape shape(line, layout);
    const std::size_t numbers = shape.count(CellKind::number);
    std::size_t words = 0;
    for (std::size_t c = 0; c < shape.cells.size(); ++c)
        words += shape.cells[c] == CellKind::text && !layout.is_text(c) ? 1 : 0;
    // When blanks are the separator, prose such as `Run 7 of 12` or `SIZE 4 4 4` also looks like a row with a
    // label.
    const bool prose = layout.dialect.separator == TableDialect::blanks &&
                       (!is_last || numbers <= shape.count(CellKind::text)) &&
                       line.find('.') == std::string_view::npos;
    if (numbers >= 2 && numbers > words && !prose && (shape.cells.size() == layout.width || words == 0))
        return true;
    if (shape.cells.size() == layout.width && shape.cells[0] == CellKind::number) return true;
    // Numbers that are run together or divided otherwise are still mostly digits.
    const auto digits =
        static_cast<std::size_t>(std::ranges::count_if(line, [](char c) { return c >= '0' && c <= '9'; }));
    const auto letters = static_cast<std::size_t>(std::ranges::count_if(line, [](char c) { return c >= 'A'; }));
    const LineShape loose(line, {}, {TableFields::Kind::touching, TableDialect::anything});
    const std::size_t found = loose.count(CellKind::number);
    return !loose.cells.empty() && loose.texts[0].find_first_of("0123456789+-.*") == 0 && digits > letters &&
           (std::ranges::any_of(loose.texts, runs_together) || (found > 0 && loose.cells.size() > 1));
}

/// Moves lines from the end of the preamble back into the body. Below the header, a line with the table's
/// number of columns and two or more numbers is a row, whatever its other cells hold.
void take_back_rows(TextLines& preamble, TableLayout& layout) {
    const auto is_row = [&](std::string_view line) {
        if (line.data() <= layout.header.data() || is_comment_line(line)) return false;
        const LineShape shape(line, layout);
        return shape.cells.size() == layout.width && shape.count(CellKind::number) >= 2;
    };
    const auto row = std::find_if_not(preamble.rbegin(), preamble.rend(), is_row).base();
    if (row == preamble.end()) return;
    layout.body = {row->data(), layout.body.data() + layout.body.size()};
    preamble.erase(row, preamble.end());
}

}  // namespace

TextLines take_preamble(TableLayout& layout, const std::vector<bool>& filled, const Warn& warn) {
    TextLines lines;
    for (std::string_view rest = layout.body; !rest.empty(); layout.body = rest) {
        const std::string_view line = take_whole_line(rest);
        if (is_blank_line(line)) continue;
        if (is_table_row(line, layout, filled)) {
            TableLayout named = layout;
            find_header(lines, filled, named);
            if (named.names.empty() && is_numbered_header(line, rest, layout, warn)) layout.body = rest;
            break;
        }
        lines.push_back(line);
    }
    return lines;
}

TextLines lines_above_frame(std::string_view text, const TableLayout& layout) {
    TextLines lines;
    for (text = {text.data(), layout.header.data()}; !text.empty();) {
        const std::string_view line = take_whole_line(text);
        if (!is_blank_line(line)) lines.push_back(line);
    }
    return lines;
}

void account_for_preamble(const TableText& table, TextLines preamble, TableLayout& layout, const Warn& warn) {
    if (!layout.header.empty()) take_back_rows(preamble, layout);
    TextLines numeric, doubtful;
    for (const std::string_view line : preamble) {
        if (line.data() == layout.header.data() || print_note(line) != PrintNote::none) continue;
        const LineShape shape(line, TableDialect{TableDialect::anything});
        if (!is_comment_line(line) && shape.count(CellKind::number) == shape.cells.size()) {
            numeric.push_back(line);
        } else if (is_comment_line(line) ? is_row_in_comment(line, layout)
                                         : resembles_row(line, line.data() == preamble.back().data(), layout)) {
            doubtful.push_back(line);
        }
    }
    const auto more = [](const TextLines& lines) {
        return lines.size() > 1 ? fmt::format(" (and {} more like it)", lines.size() - 1) : "";
    };
    if (!doubtful.empty()) {
        warn(fmt::format("line {} is taken for a title, since {} does not fit the table's columns{}",
                         table.locate(doubtful[0]).line, in_quotes(strip_blanks(doubtful[0])), more(doubtful)));
    }
    if (numeric.size() == 1 && lone_count(numeric[0])) {
        layout.count_line = numeric[0];
    } else if (!numeric.empty()) {
        warn(fmt::format("line {} is passed over: it has numbers, but not the table's {} columns{}",
                         table.locate(numeric[0]).line, layout.width, more(numeric)));
    }
}

}  // namespace filigree
