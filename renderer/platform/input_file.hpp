// A file that a scene names, as it was when it was read.
#pragma once

#include <memory>

#include "primitives/text/text_file.hpp"

namespace filigree {

class MemoryData;

struct InputFile {
    std::filesystem::path path;  ///< For content that a program handed over, only a name.
    std::string bytes;           ///< Unpacked, if the file is compressed.
    std::uint64_t digest;
    std::filesystem::path origin;  ///< Absolute, of a file that was read from the disk; or empty.
    std::shared_ptr<const MemoryData>
        in_memory;  ///< In place of bytes, the columns that a program handed over.
    /// The MTL files that an OBJ file names, as one; and why those that are not among them could not be read.
    std::shared_ptr<const InputFile> materials;
    std::vector<std::string> unread_materials;

    InputFile(std::filesystem::path name, std::string content, std::filesystem::path read_from = {});
    explicit InputFile(std::shared_ptr<const MemoryData> data);

    std::string extension() const { return content_extension(path); }
    /// The bytes that its content takes.
    std::size_t size() const;
    /// As a model's text, unless parsing that could take more memory than there is.
    TextFile text() const;
};

/// Null for none.
using FileReference = std::shared_ptr<const InputFile>;

/// Throws an InputError if something that is being unpacked from `file` has outgrown the limit, or the memory.
void check_unpacked_size(const std::filesystem::path& file, std::size_t bytes, std::size_t limit);

/// A file that gzip compressed is unpacked. The limit on its size depends on its extension.
FileReference read_input(const std::filesystem::path& path);

}  // namespace filigree
