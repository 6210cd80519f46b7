// A file that a scene names, as it was when it was read.
#pragma once

#include <memory>

#include "primitives/formats/text_file.hpp"

namespace filigree {

struct InputFile {
    std::filesystem::path path;  ///< For content that a program handed over, only a name.
    std::string bytes;
    std::uint64_t digest;
    std::filesystem::path origin;  ///< Absolute, of a file that was read from the disk; or empty.

    InputFile(std::filesystem::path name, std::string content, std::filesystem::path read_from = {});

    std::string extension() const { return extension_of(path); }
    /// As a model's text, unless parsing that could take more memory than there is.
    TextFile text() const;
};

/// Null for none.
using FileReference = std::shared_ptr<const InputFile>;

/// The limit on its size depends on its extension.
FileReference read_input(const std::filesystem::path& path);

}  // namespace filigree
