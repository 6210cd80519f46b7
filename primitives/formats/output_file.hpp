// Writes a file atomically: it gets its name only when it is whole and on the disk.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace filigree {

/// The bytes go to a hidden file beside the target. Unless commit() is reached, the target is left as it was.
class OutputFile {
public:
    /// Makes the folder if it is missing. Throws InputError if the place cannot be written at all.
    explicit OutputFile(const std::filesystem::path& target);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    void write(std::string_view bytes);
    template <class T>
    void write_raw(const T& value) {
        write({reinterpret_cast<const char*>(&value), sizeof(T)});
    }
    /// For formats that go back to fill in a table.
    void seek(std::size_t position);

    /// For another program that writes the content itself.
    const std::filesystem::path& temporary_path() const { return temporary_; }
    void commit();

private:
    void flush();
    [[noreturn]] void fail() const;

    std::filesystem::path target_, temporary_;
    int descriptor_ = -1;
    std::string pending_;
};

/// Finds out before the work whether its result can be written.
inline void check_writable(const std::filesystem::path& target) {
    const OutputFile probe(target);
}

void write_file(const std::filesystem::path& target, std::string_view bytes);

/// Removes the hidden files that killed processes of this machine left in a folder.
void remove_abandoned_files(const std::filesystem::path& folder);

}  // namespace filigree
