// Reads a user's own data from the bytes of a PLY, OBJ, STL, OFF, .npy or .npz file, or of a text table.
#pragma once

#include "primitives/base/error.hpp"
#include "primitives/data/data_set.hpp"
#include "primitives/io/read/gzip.hpp"
#include "primitives/io/read/mtl_file.hpp"

namespace filigree {

struct DataOptions {
    std::string entry = {};         ///< The array of an .npz archive.
    MaterialColors materials = {};  ///< Of an OBJ file's faces.
    SizeGuard guard = [](std::size_t) {};
};

inline bool is_zip_archive(std::string_view bytes) {
    return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06");
}

/// The content decides the format; `name` is for messages, and its extension settles only what the content
/// leaves open. `columns` are the two or three of the position, or none. Warnings do not name the file. The
/// result has at least one row, and keeps nothing of the bytes.
DataSet read_data(const std::string& name, std::string_view bytes, const std::vector<ColumnKey>& columns,
                  const Warn& warn, const DataOptions& options = {});

enum class DataKind { points, edges, faces };

/// The most that a file holds, from little more than its header. An OBJ file is searched up to its first face.
/// It never refuses: what is wrong is left for read_data() to say.
DataKind data_kind(const std::string& name, std::string_view bytes);

/// Whether it is an OBJ file, or else no more than named so, whose first vertex has no colour.
bool is_plain_obj(const std::string& name, std::string_view bytes);

/// Whether a text is for read_patches(), though perhaps damaged, rather than a table.
bool holds_patches(std::string_view bytes);

}  // namespace filigree
