#include "renderer/platform/input_file.hpp"

#include <algorithm>
#include <array>
#include "primitives/base/random.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

InputFile::InputFile(std::filesystem::path name, std::string content, std::filesystem::path read_from)
    : path(std::move(name)),
      bytes(std::move(content)),
      digest(filigree::digest(bytes)),
      origin(std::move(read_from)) {}

TextFile InputFile::text() const {
    // A parser keeps a record for each word or bracket, in lists that double as they grow.
    constexpr double bytes_per_word = 56;

    std::size_t words = 0;
    char before = ' ';
    for (const char c : bytes) {
        const auto parts = [](char at) { return static_cast<unsigned char>(at) <= ' ' || at == ','; };
        words += (parts(before) && !parts(c)) || c == '[' || c == '{' ? 1 : 0;
        if (c != '\0') before = c;
    }
    check_memory(3 * static_cast<double>(bytes.size()) + bytes_per_word * static_cast<double>(words),
                 {path.string()}, "reading this model", "use a smaller one");
    return {path.string(), bytes};
}

FileReference read_input(const std::filesystem::path& path) {
    const std::string extension = extension_of(path);
    const bool is_model =
        std::ranges::count(std::array{".obj", ".ifs", ".l", ".json", ".bpt", ".bez", ".exr", ".hdr"},
                           extension) > 0;
    const std::size_t limit = extension == ".toml" ? max_scene_bytes
                              : is_model           ? max_model_bytes
                                                   : max_data_bytes;
    std::error_code error;
    if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error && size <= limit)
        check_memory(static_cast<double>(size), {path.string()}, "this file", "use a smaller one");
    return std::make_shared<const InputFile>(path, read_bytes(path, limit),
                                             std::filesystem::absolute(path, error));
}

}  // namespace filigree
