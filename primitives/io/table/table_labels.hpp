// Turns the cells of a table's column of text into its distinct texts, and a code for each row.
#pragma once

#include <bit>

#include "primitives/data/data_source.hpp"

namespace filigree {

inline constexpr unsigned label_length_bits = 20;
inline constexpr std::size_t longest_label = (std::size_t{1} << label_length_bits) - 1;

/// Packs a cell's offset in `text` and its length into the bits of a double, so that it can be stored among a
/// row's numbers until label_column() reads it.
inline double cell_place(std::string_view cell, std::string_view text) {
    const auto offset = static_cast<std::uint64_t>(cell.data() - text.data());
    return std::bit_cast<double>(offset << label_length_bits | std::min(cell.size(), longest_label));
}

/// Fills in the column's `labels` and `codes`, in parallel. `places` points to `rows` values with a stride of
/// `width`, each a cell_place() in `text`, or NaN for no cell. The order of the labels depends on the text
/// alone.
void label_column(std::string_view text, const double* places, std::size_t rows, std::size_t width,
                  SourceColumn& column);

}  // namespace filigree
