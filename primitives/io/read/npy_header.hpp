// Reads the header of NumPy's .npy file, which describes one array.
#pragma once

#include "primitives/data/data_source.hpp"

namespace filigree {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

/// One field of an array's items: a number or a string.
struct NpyMember {
    std::string name;  ///< Empty in an array of plain numbers.
    ScalarType type;
    std::size_t offset = 0;
    char kind = 'f';  ///< NumPy's letter for the type.
};

struct NpyArray {
    std::vector<NpyMember> members;
    std::size_t item_size = 0;
    std::vector<std::size_t> shape;
    std::vector<std::size_t> strides;  ///< In bytes.
    /// Points into the file, which has been checked to hold the whole array.
    const char* data = nullptr;

    bool is_plain() const { return members.size() == 1 && members[0].name.empty(); }
};

/// Parses the header of an .npy file. If the array has no named fields, its one member is named `column`.
NpyArray read_npy_header(const std::string& name, std::string_view bytes, const std::string& column = "");

/// Adds a column for each member of an array with one or two axes, and sets the rows and the strands.
void add_npy_columns(const NpyArray& array, DataSource& raw);

}  // namespace filigree
