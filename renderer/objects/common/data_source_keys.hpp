// The keys that say where an object's data comes from: a file, or lists that are written in the scene.
#pragma once

#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct DataSourceKeys {
    /// After `check_source`, this also holds the data that was written in the scene.
    FileReference file;
    /// The lists as they were written, or null. Only arrows have `written_vectors`.
    std::shared_ptr<const Value> data, faces, edges, values, written_vectors;
    std::optional<ColumnKey> opacity_by;

    std::vector<Key> source_keys();
    /// Requires a `file` or `data`, and turns `data` and the lists beside it into `file`.
    void check_source(ObjectChecks& checks);
};

/// The names of the columns that hold vectors which were given as an array.
inline constexpr std::array vector_column_names{"vx", "vy", "vz"};

}  // namespace filigree
