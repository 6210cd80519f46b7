// Holds a copy of the columns that a program passes in memory, in place of a file.
#pragma once

#include <mutex>

#include "primitives/data/data_source.hpp"

namespace filigree {

using ByteWriter = std::function<void(std::string_view)>;

class MemoryData {
public:
    /// Copies the columns, which hold floats, doubles, bytes or text. The first `own_columns` are those of the
    /// array or the data frame, and the others were given beside it.
    MemoryData(DataSource given, std::size_t own_columns);

    const DataSource& raw() const { return raw_; }
    /// The memory that the data occupies, in bytes.
    std::size_t size() const { return size_; }
    /// A hash of the content, which is equal for equal data.
    std::uint64_t digest() const { return digest_; }

    /// Writes the data as a binary PLY file, which reads back as the same data.
    void write_ply(const ByteWriter& write) const;
    /// The digest that release 1.1.0 recorded for this data in its pictures: the hash of a PLY file of its
    /// numbers. Returns nothing if that release refused the data, or drew it differently.
    std::optional<std::uint64_t> legacy_digest() const;

private:
    void copy_columns();
    std::optional<std::uint64_t> find_legacy_digest() const;

    DataSource raw_;
    std::size_t own_columns_;
    std::size_t size_ = 0;
    std::uint64_t digest_ = 0;
    mutable std::once_flag former_found_;
    mutable std::optional<std::uint64_t> legacy_digest_;
};

}  // namespace filigree
