// Reads a user's own data from the bytes of a PLY, OBJ, STL, OFF, .npy or .npz file, or of a text table.
#pragma once

#include "primitives/base/error.hpp"
#include "primitives/data/data_set.hpp"
#include "primitives/io/read/gzip.hpp"
#include "primitives/io/read/mtl_file.hpp"

namespace filigree {

struct DataOptions {
    std::string entry = {};         ///< The name of the array to read from an .npz archive.
    MaterialColors materials = {};  ///< The material colours for an OBJ file's faces.
    SizeGuard guard = [](std::size_t) {};
};

inline bool is_zip_archive(std::string_view bytes) {
    return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06");
}

/// Reads a file's bytes into a DataSet. The content decides the format; `name` is for messages, and its
/// extension settles only what the content leaves open. `columns` selects the two or three columns of the
/// position, or is empty to have them guessed. Warnings do not name the file. The result has at least one row,
/// and does not point into the bytes.
DataSet read_data(const std::string& name, std::string_view bytes, const std::vector<ColumnKey>& columns,
                  const Warn& warn, const DataOptions& options = {});

enum class DataKind { points, edges, faces };

/// Whether a file holds faces, or else edges, or only points, judged from little more than its header. An OBJ
/// file is searched up to its first face. A damaged file throws no InputError here: read_data() reports it.
DataKind data_kind(const std::string& name, std::string_view bytes);

/// Whether this is an OBJ file whose first vertex has no colour. A text file of no recognised format also
/// counts if its extension is .obj.
bool is_plain_obj(const std::string& name, std::string_view bytes);

/// Whether the text is a file of Bézier patches for read_patches(), even a damaged one, rather than a table.
bool holds_patches(std::string_view bytes);

}  // namespace filigree
