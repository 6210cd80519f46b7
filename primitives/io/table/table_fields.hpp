// Divides the rows of a table that is lined up in columns, where blanks alone do not show its cells.
#pragma once

#include <vector>

#include "primitives/io/table/table_cells.hpp"

namespace filigree {

using TextLines = std::vector<std::string_view>;
using TableCells = std::vector<std::string_view>;

/// In bytes. Longer lines are not searched for columns.
inline constexpr std::size_t longest_lined_up_row = 20'000;

struct TableFields {
    enum class Kind {
        none,      ///< The separator alone divides a row.
        touching,  ///< Numbers may fill their fields and touch, as Fortran writes them.
        printed,   ///< A cell may be blank or have several words, as in a frame that pandas or R printed.
    };

    Kind kind = Kind::none;
    char separator = TableDialect::blanks;  ///< Between numbers that do not touch.
    /// Where the fields end: for touching ones, those of numbers in bytes, if the rows are lined up; for
    /// printed ones, all of them in characters.
    std::vector<std::size_t> ends = {};

    /// The cells of a line, up to a remark at its end.
    void split(std::string_view line, TableCells& cells) const;
};

/// The fields in which the numbers of these lines may touch.
TableFields touching_fields(const TextLines& sample, char separator);

/// As cell_value(), but it also takes `0.25-109`, from which Fortran has dropped the E to make room.
std::optional<double> field_value(std::string_view cell, char thousands = '\0');
bool has_bare_exponent(std::string_view cell);

/// Whether the cell is the asterisks that stand for a number too wide for its field.
bool is_overflow(std::string_view cell);

/// Whether the word is several decimal numbers with nothing between them.
bool runs_together(std::string_view word);

/// A word of a line, and its place in characters.
struct PlacedWord {
    std::string_view text;
    std::size_t start, end;
};

std::vector<PlacedWord> placed_words(std::string_view line);

}  // namespace filigree
