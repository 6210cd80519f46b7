// Splits the rows of a table with aligned, fixed-width columns, where blanks alone do not delimit the cells.
#pragma once

#include <vector>

#include "primitives/io/table/table_cells.hpp"

namespace filigree {

using TextLines = std::vector<std::string_view>;
using TableCells = std::vector<std::string_view>;

/// Lines longer than this many bytes are not searched for aligned columns.
inline constexpr std::size_t longest_lined_up_row = 20'000;

struct TableFields {
    enum class Kind {
        none,      ///< The separator alone divides a row.
        touching,  ///< Numbers may fill their fields and touch, as Fortran writes them.
        /// A cell may be blank or have several words, as in a data frame that pandas or R printed.
        printed,
    };

    Kind kind = Kind::none;
    char separator = TableDialect::blanks;  ///< Separates the numbers that do not touch.
    /// The offsets in a line at which fields end. For `touching`, they count bytes, cover only the numeric
    /// fields, and are empty unless the rows are aligned. For `printed`, they count characters and cover every
    /// field.
    std::vector<std::size_t> ends = {};

    /// Splits a line into `cells`, stopping at a trailing comment.
    void split(std::string_view line, TableCells& cells) const;
};

/// Infers from sample lines the fixed-width fields of a table whose numbers may touch.
TableFields touching_fields(const TextLines& sample, char separator);

/// As cell_value(), but it also takes `0.25-109`, from which Fortran has dropped the E to make room.
std::optional<double> field_value(std::string_view cell, char thousands = '\0');
bool has_bare_exponent(std::string_view cell);

/// Whether the cell is the asterisks that stand for a number too wide for its field.
bool is_overflow(std::string_view cell);

/// Whether the word is several decimal numbers with nothing between them.
bool runs_together(std::string_view word);

/// A word of a line, with its start and end counted in characters rather than bytes.
struct PlacedWord {
    std::string_view text;
    std::size_t start, end;
};

std::vector<PlacedWord> placed_words(std::string_view line);

}  // namespace filigree
