// Finds out from a sample of its lines how a text table is written, and where its rows begin.
#pragma once

#include <vector>

#include "primitives/formats/table_cells.hpp"
#include "primitives/formats/text_file.hpp"

namespace filigree {

struct TableLayout {
    TableDialect dialect;
    std::size_t width = 0;
    std::size_t least_width =
        0;  ///< Without the columns at the end that are text or empty, which a row may lack.
    std::vector<bool> text_columns;  ///< Any columns after these hold numbers.
    std::vector<std::string> names;  ///< One a column, or none.
    std::string_view body;           ///< From the first row to the last.
    std::string_view header;         ///< The line of names, which may come again.
    std::string_view count_line;     ///< The line that announces how many rows follow, if there is one.

    bool is_text(std::size_t column) const { return column < text_columns.size() && text_columns[column]; }
};

TableLayout find_layout(const TextFile& file, const Warn& warn);

/// The whole number that stands alone on a line.
std::optional<double> lone_count(std::string_view line);

/// Fills in `names` and `header` from the lines before the first row, if one of them names the columns.
/// `filled` tells which columns hold anything.
void find_header(const std::vector<std::string_view>& lines, const std::vector<bool>& filled,
                 TableLayout& layout);

}  // namespace filigree
