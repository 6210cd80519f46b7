// Declares the reader of each data format. data_file.hpp chooses among them.
#pragma once

#include "primitives/data/data_source.hpp"
#include "primitives/io/read/data_file.hpp"
#include "primitives/io/table/table_cells.hpp"
#include "primitives/text/text_file.hpp"

namespace filigree {

DataSource read_table_data(const TextFile& file, const Warn& warn);
/// Whether the first rows are those of a neuron in SWC, which are joined by edges.
bool starts_like_swc(const TextFile& file);

/// The result points into the bytes.
DataSource read_ply_data(const std::string& name, std::string_view bytes, const Warn& warn);

/// The result points into the bytes.
DataSource read_npy_data(const std::string& name, std::string_view bytes, const Warn& warn);

DataSource read_npz_data(const std::string& name, std::string_view bytes, const DataOptions& options,
                         const Warn& warn);

DataSource read_obj_data(const TextFile& file, const MaterialColors& materials, const Warn& warn);
DataKind obj_data_kind(const TextFile& file);

DataSource read_off_data(const TextFile& file, const Warn& warn);
DataKind off_data_kind(const TextFile& file);

/// Whether the file's length is exactly that of a binary STL file with the triangle count in its header.
bool fits_binary_stl(std::string_view bytes);
DataSource read_binary_stl(const std::string& name, std::string_view bytes, const Warn& warn);
DataSource read_text_stl(const TextFile& file);

/// Takes the next word of a line of the file, which must be a number. It may be NaN, or have a decimal comma.
double take_number(const TextFile& file, CellCursor& words, std::string_view what);

/// Whether a number is one of 0, 1… `count` - 1.
inline bool is_index(double number, std::size_t count) {
    return number >= 0 && number < static_cast<double>(count) && number == std::floor(number);
}

/// The error message for a vertex number that is_index() rejects.
std::string no_such_vertex(double number, std::size_t count);

}  // namespace filigree
