// Columns that a program hands over in place of a file.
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
    /// The bytes that it takes.
    std::size_t size() const { return size_; }
    /// Equal for equal data.
    std::uint64_t digest() const { return digest_; }

    /// As a binary PLY file, which reads back as the same data.
    void write_ply(const ByteWriter& write) const;
    /// The digest by which release 1.1.0 knew this data in the records of its pictures: that of a PLY file of
    /// its numbers. There is none if that release refused the data, or drew it otherwise.
    std::optional<std::uint64_t> former_digest() const;

private:
    void copy_columns();
    std::optional<std::uint64_t> find_former_digest() const;

    DataSource raw_;
    std::size_t own_columns_;
    std::size_t size_ = 0;
    std::uint64_t digest_ = 0;
    mutable std::once_flag former_found_;
    mutable std::optional<std::uint64_t> former_digest_;
};

}  // namespace filigree
