// Finds out from a sample of its lines how a text table is written, and where its rows begin.
#pragma once

#include <vector>

#include "primitives/io/table/table_cells.hpp"
#include "primitives/io/table/table_fields.hpp"
#include "primitives/io/table/table_marks.hpp"
#include "primitives/io/table/table_text.hpp"

namespace filigree {

struct TableLayout {
    TableDialect dialect;
    TableFields fields;
    /// Whether every row must be split by `fields`, because the separator could split one wrongly without any
    /// sign of it.
    bool needs_fields = false;
    std::size_t width = 0;
    /// The fewest cells in a complete row: `width` less the trailing text or empty columns, which a row may
    /// omit.
    std::size_t least_width = 0;
    std::size_t index_columns = 0;  ///< How many leading columns label the rows.
    /// Whether each column is text. Columns past the end of this list hold numbers.
    std::vector<bool> text_columns;
    /// How the sample uses commas and points, for each column in `text_columns`.
    std::vector<ColumnMarks> sampled_marks;
    std::vector<std::string> names;  ///< One for each column, or empty.
    std::string_view body;           ///< From the first row to the last.
    std::string_view header;         ///< The line of names, which may be repeated among the rows.
    std::string_view count_line;     ///< The line that announces how many rows follow, if there is one.

    bool is_text(std::size_t column) const { return column < text_columns.size() && text_columns[column]; }
    /// Names a column for a message: "the column 'x'", or "column 2, counted from 0".
    std::string describe(std::size_t column) const;
};

TableLayout find_layout(const TableText& table, const Warn& warn);

/// Returns the whole number on a line, if that is all that the line holds.
std::optional<double> lone_count(std::string_view line);

/// Whether a comment could as well be a row whose first cell is a text such as `#1` or `@home`.
bool is_row_in_comment(std::string_view line, const TableLayout& layout);

}  // namespace filigree
