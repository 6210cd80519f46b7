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
    bool needs_fields = false;  ///< Whether the separator may divide a row wrongly without that showing.
    std::size_t width = 0;
    /// Without the columns at the end that are text or empty, which a row may lack.
    std::size_t least_width = 0;
    std::size_t index_columns = 0;           ///< Those at the start that label the rows.
    std::vector<bool> text_columns;          ///< Any columns after these hold numbers.
    std::vector<ColumnMarks> sampled_marks;  ///< For the same columns.
    std::vector<std::string> names;          ///< One a column, or none.
    std::string_view body;                   ///< From the first row to the last.
    std::string_view header;                 ///< The line of names, which may come again.
    std::string_view count_line;             ///< The line that announces how many rows follow, if there is one.

    bool is_text(std::size_t column) const { return column < text_columns.size() && text_columns[column]; }
    /// "the column 'x'", or "column 2, counted from 0".
    std::string describe(std::size_t column) const;
};

TableLayout find_layout(const TableText& table, const Warn& warn);

/// The whole number that stands alone on a line.
std::optional<double> lone_count(std::string_view line);

/// Whether a comment could as well be a row whose first cell is a text such as `#1` or `@home`.
bool is_row_in_comment(std::string_view line, const TableLayout& layout);

}  // namespace filigree
