// Holds the content of a file that a scene names, as it was when it was read.
#pragma once

#include <memory>

#include "primitives/text/text_file.hpp"

namespace filigree {

class MemoryData;

struct InputFile {
    std::filesystem::path path;  ///< For content that a program passed in memory, this is only a name.
    std::string bytes;           ///< Unpacked, if the file is compressed.
    std::uint64_t digest;
    /// The absolute path, if the file was read from disk; otherwise empty.
    std::filesystem::path origin;
    std::shared_ptr<const MemoryData>
        in_memory;  ///< The columns that a program passed in memory, in place of `bytes`.
    /// For an OBJ file, its MTL files concatenated, and an error message for each one that could not be read.
    std::shared_ptr<const InputFile> materials;
    std::vector<std::string> unread_materials;

    InputFile(std::filesystem::path name, std::string content, std::filesystem::path read_from = {});
    explicit InputFile(std::shared_ptr<const MemoryData> data);

    std::string extension() const { return content_extension(path); }
    /// The memory that the content occupies, in bytes.
    std::size_t size() const;
    /// Decodes the content as a model's text. Throws an InputError if parsing it could take more memory than is
    /// available, or if the content is MemoryData.
    TextFile text() const;
};

/// A shared input file, or null for no file.
using FileReference = std::shared_ptr<const InputFile>;

/// Throws an InputError if `bytes`, the size unpacked from `file` so far, exceeds `limit` or would need too
/// much memory.
void check_unpacked_size(const std::filesystem::path& file, std::size_t bytes, std::size_t limit);

/// Reads a file, and unpacks it if gzip compressed it. The limit on its size depends on its extension.
FileReference read_input(const std::filesystem::path& path);

}  // namespace filigree
