// Classifies the cells of a line, which is how rows are told from titles and how separators are compared.
#pragma once

#include <algorithm>

#include "primitives/io/table/table_layout.hpp"

namespace filigree {

enum class CellKind : char { empty, missing, number, text };

/// The text and the kind of each cell in a line, up to any trailing comment.
struct LineShape {
    TableCells texts;
    std::vector<CellKind> cells;
    /// Whether a cell holds several numbers, which suggests the wrong separator.
    bool undivided = false;
    /// Whether a word is like `1.5,red`, so that blanks are not the only separator.
    bool joined = false;

    /// Splits the line by `fields`, or by the dialect's separator if there are no fields.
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
