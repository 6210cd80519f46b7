#include "renderer/platform/input_file.hpp"

#include "primitives/base/random.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

InputFile::InputFile(std::filesystem::path name, std::string content)
    : path(std::move(name)), bytes(std::move(content)), digest(filigree::digest(bytes)) {}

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

FileReference read_input(const std::filesystem::path& path, std::size_t limit) {
    return std::make_shared<const InputFile>(path, read_bytes(path, limit));
}

}  // namespace filigree
