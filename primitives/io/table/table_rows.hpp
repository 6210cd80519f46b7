// Reads the rows of a text table whose layout is known, in parallel.
#pragma once

#include "primitives/data/data_source.hpp"
#include "primitives/io/table/table_layout.hpp"

namespace filigree {

/// One kind of thing that is amiss: how often, and where first.
struct TableFlaw {
    std::size_t count = 0;
    std::string_view first;

    void note(std::string_view place, std::size_t times = 1) {
        if (count == 0) first = place;
        count += times;
    }
};

/// The lines that are no rows, before a row.
struct TableGap {
    std::uint32_t row, lines;
};

/// What was found in some lines of a table, besides their values.
struct TableRows {
    std::size_t count = 0;
    std::vector<TableGap> gaps;
    double announced = 0;  ///< By the counts among the rows.
    TableFlaw stray_lines, bad_cells, ragged_rows, overflows, bare_exponents, rows_in_comments, omissions;
    std::string_view footer;  ///< The line that gives a printed frame's size.
    std::string_view last_row;
    bool last_is_short = false;
    bool corrected = false;  ///< Whether fields or thousands marks gave numbers that release 1.1.0 misread.
};

/// Shorter lines hold no two numbers.
inline constexpr std::size_t shortest_row = 3;

/// Fills `values` with the rows, in which a cell of text is a cell_place() in the layout's body.
TableRows read_table_rows(const TableText& table, const TableLayout& layout, Buffer<double>& values,
                          const Warn& warn);

}  // namespace filigree
