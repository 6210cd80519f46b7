// Reads the rows of a text table whose layout is known, in parallel.
#pragma once

#include "primitives/data/data_source.hpp"
#include "primitives/io/table/table_layout.hpp"

namespace filigree {

/// How often one kind of defect occurs in a table, and where it first does.
struct TableFlaw {
    std::size_t count = 0;
    std::string_view first;

    void note(std::string_view place, std::size_t times = 1) {
        if (count == 0) first = place;
        count += times;
    }
};

/// A run of `lines` lines that are not rows, just before the row with index `row`.
struct TableGap {
    std::uint32_t row, lines;
};

/// What was found in some lines of a table, besides their values.
struct TableRows {
    std::size_t count = 0;
    std::vector<TableGap> gaps;
    /// The sum of the row counts that stand on lines of their own among the rows.
    double announced = 0;
    TableFlaw stray_lines, bad_cells, ragged_rows, overflows, bare_exponents, rows_in_comments, omissions;
    std::string_view footer;  ///< The line that gives a printed data frame's size.
    std::string_view last_row;
    bool last_is_short = false;
    /// Whether fixed-width fields or thousands separators gave numbers that release 1.1.0 misread.
    bool corrected = false;
};

/// A line with fewer bytes than this cannot hold two numbers.
inline constexpr std::size_t shortest_row = 3;

/// Fills `values` with the table in row-major order. A text cell is stored as its cell_place() in the layout's
/// body.
TableRows read_table_rows(const TableText& table, const TableLayout& layout, Buffer<double>& values,
                          const Warn& warn);

}  // namespace filigree
