// Recognises a data frame as pandas or R prints it: right-aligned columns under their names, and perhaps an
// index.
#pragma once

#include "primitives/io/table/table_layout.hpp"

namespace filigree {

/// If the layout's body is a printed data frame whose names cannot be matched to its columns by splitting at
/// blanks, sets the layout's fields, width, names, header, index and body. Returns whether it did.
bool find_printed_frame(const TableText& table, TableLayout& layout);

/// The kinds of line that a program prints around the rows of a table.
enum class PrintNote {
    none,
    rule,     ///< A line of dashes or the like, or the fence that ends a block of Markdown.
    size,     ///< `[5 rows x 3 columns]` or `shape: (5, 3)`.
    omission  ///< `...` or `# ℹ 90 more rows`.
};

PrintNote print_note(std::string_view line);

/// Whether the cell is `...` or the like.
bool is_ellipsis(std::string_view cell);

}  // namespace filigree
