// A file that a scene names, as it was when it was read.
#pragma once

#include <memory>

#include "primitives/formats/text_file.hpp"

namespace filigree {

struct InputFile {
    std::filesystem::path path;  ///< For content that a program handed over, only a name.
    std::string bytes;
    std::uint64_t digest;

    InputFile(std::filesystem::path name, std::string content);

    std::string extension() const { return extension_of(path); }
    /// As a model's text, unless parsing that could take more memory than there is.
    TextFile text() const;
};

/// Null for none.
using FileReference = std::shared_ptr<const InputFile>;

FileReference read_input(const std::filesystem::path& path, std::size_t limit = max_model_bytes);

}  // namespace filigree
