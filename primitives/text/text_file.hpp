// The one reader of text files: it turns whatever people save into UTF-8 with plain line feeds.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "primitives/base/error.hpp"

namespace filigree {

inline constexpr std::size_t max_model_bytes = std::size_t{1} << 29U;

class TextFile {
public:
    /// Decodes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and Windows-1252 wherever the bytes
    /// are not UTF-8. Lines may end in LF, CR LF or CR. Ctrl-Z ends the text, and trailing NULs are dropped.
    TextFile(std::string name, std::string_view bytes);

    /// Like the constructor, but meant for large files: plain ASCII is not copied, so the bytes must outlive
    /// the result, and its lines may still end in CR LF.
    static TextFile in_place(std::string name, std::string_view bytes);

    const std::string& name() const { return name_; }
    std::string_view text() const { return borrowed_.empty() ? text_ : borrowed_; }

    /// Where `part`, a view into text(), begins.
    Location locate(std::string_view part) const;
    Location locate(int line, int column) const;
    /// The location just after the last character that is not white space.
    Location end() const;

    [[noreturn]] void fail(std::string_view part, const std::string& cause) const {
        throw InputError(locate(part), cause);
    }

private:
    std::string name_;
    std::string text_;
    std::string_view borrowed_;
};

/// Reads a whole regular file. Throws an InputError if that fails, or if the file has more than `limit` bytes.
std::string read_bytes(const std::filesystem::path& path, std::size_t limit);

inline TextFile read_text(const std::filesystem::path& path, std::size_t limit = max_model_bytes) {
    return {path.string(), read_bytes(path, limit)};
}

/// The path's extension in lower case, with its dot.
inline std::string extension_of(const std::filesystem::path& path) {
    return lower_case(path.extension().string());
}

/// Like extension_of(), but it looks past a final `.gz`: the result for `a.csv.gz` is `.csv`.
inline std::string content_extension(const std::filesystem::path& path) {
    return extension_of(extension_of(path) == ".gz" ? path.stem() : path);
}

}  // namespace filigree
