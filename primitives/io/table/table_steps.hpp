// Declares the steps by which find_layout() fills in a layout. In each, `filled` tells which columns have any
// non-empty cell.
#pragma once

#include "primitives/io/table/table_layout.hpp"

namespace filigree {

/// Sets the separator, the fields and the width. For a printed data frame, it also sets the names and the start
/// of the body.
void divide_columns(const TableText& table, const TextLines& sample, TableLayout& layout, const Warn& warn);

/// Moves the start of the body to the first row, and returns the non-blank lines before it.
TextLines take_preamble(TableLayout& layout, const std::vector<bool>& filled, const Warn& warn);

/// The non-blank lines above the header of a printed data frame.
TextLines lines_above_frame(std::string_view text, const TableLayout& layout);

/// Fills in `names`, `header` and `index_columns` from the lines before the first row, if one of them names the
/// columns. Returns the text of a warning if the header is ambiguous, or else an empty string.
std::string find_header(const TextLines& lines, const std::vector<bool>& filled, TableLayout& layout);

/// The name in a cell of a header, on one line.
std::string column_name(std::string_view cell);

/// Scores how much the names look like a header, from 0 (not at all) to 3 (they include x and y).
int header_merit(const std::vector<std::string>& names);

/// Checks the lines above the table. Rows below the header are moved back into the body, a single lone number
/// becomes the layout's `count_line`, and any other line that looks like data gets a warning.
void account_for_preamble(const TableText& table, TextLines preamble, TableLayout& layout, const Warn& warn);

}  // namespace filigree
