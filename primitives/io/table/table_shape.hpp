// What kinds of cell a line of a table holds, by which rows are told from titles and one separator from
// another.
#pragma once

#include <algorithm>

#include "primitives/io/table/table_layout.hpp"

namespace filigree {

enum class CellKind : char { empty, missing, number, text };

/// What the cells of a line hold, up to a remark at its end.
struct LineShape {
    TableCells texts;
    std::vector<CellKind> cells;
    bool undivided = false;  ///< A cell holds several numbers, so the separator is another.
    bool joined = false;     ///< A word is like `1.5,red`, so blanks are not the only separator.

    /// The fields divide the line, unless there are none.
    LineShape(std::string_view line, TableDialect dialect, const TableFields& fields = {});
    LineShape(std::string_view line, const TableLayout& layout)
        : LineShape(line, layout.dialect, layout.fields) {}

    std::size_t count(CellKind kind) const { return static_cast<std::size_t>(std::ranges::count(cells, kind)); }
};

/// Whether the line holds nothing but blanks, separators and brackets.
inline bool is_blank_line(std::string_view line) {
    return CellCursor(line, {TableDialect::anything}).done();
}

}  // namespace filigree
