// The steps by which find_layout() fills in a layout. `filled` tells which columns hold anything.
#pragma once

#include "primitives/io/table/table_layout.hpp"

namespace filigree {

/// Sets the separator, the fields and the width; and for a printed frame, its names and its first row too.
void divide_columns(const TableText& table, const TextLines& sample, TableLayout& layout, const Warn& warn);

/// Moves the start of the body to the first row, and returns the lines before it that hold anything.
TextLines take_preamble(TableLayout& layout, const std::vector<bool>& filled, const Warn& warn);

/// The lines of the text that hold anything above the header of a printed frame.
TextLines lines_above_frame(std::string_view text, const TableLayout& layout);

/// Fills in `names`, `header` and `index_columns` from the lines before the first row, if one of them names the
/// columns. Returns what is in doubt about the header, if anything.
std::string find_header(const TextLines& lines, const std::vector<bool>& filled, TableLayout& layout);

/// The name in a cell of a header, on one line.
std::string column_name(std::string_view cell);

/// How much the names look like a header: 0 for not at all.
int header_merit(const std::vector<std::string>& names);

/// Of the lines of numbers above the table, a single count is understood, and the others deserve a word.
void account_for_preamble(const TableText& table, TextLines preamble, TableLayout& layout, const Warn& warn);

}  // namespace filigree
