// Writes a file atomically: it gets its name only when it is whole and on the disk.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "primitives/base/cancel.hpp"

namespace filigree {

/// The bytes go to a hidden file beside the target. Unless commit() is reached, the target is left as it was.
/// Links are followed, and a file that is replaced hands on its permissions. A stream gets the bytes in place,
/// all at once, at commit().
class OutputFile {
public:
    /// Makes the folder if it is missing. Throws InputError if the place cannot be written at all.
    /// `cancel` ends the wait for a pipe's reader.
    explicit OutputFile(const std::filesystem::path& target, Cancel cancel = {});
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

    /// For another program that writes the content itself, or reads what has been flushed.
    const std::filesystem::path& temporary_path() const { return temporary_; }
    void flush();
    void commit();

private:
    void open_beside_target();
    void open_for_stream();
    void copy_to_target() const;
    [[noreturn]] void fail() const;

    std::filesystem::path name_, target_, temporary_;  // As given; past its links; and where the bytes wait.
    Cancel cancel_;
    bool stream_ = false;
    int descriptor_ = -1;
    std::string pending_;
};

/// Whether the name stands for a device, a pipe or an open file such as /dev/stdout, which cannot be replaced.
bool is_stream(const std::filesystem::path& target);

/// The one absolute name of the file that writing to `target` would reach, whether or not it or its folders
/// exist yet.
std::filesystem::path destination_of(const std::filesystem::path& target);

/// Finds out before the work whether its result can be written.
inline void check_writable(const std::filesystem::path& target) {
    const OutputFile probe(target);
}

void write_file(const std::filesystem::path& target, std::string_view bytes, Cancel cancel = {});

/// Removes the hidden files that killed processes of this machine left in a folder.
void remove_abandoned_files(const std::filesystem::path& folder);

}  // namespace filigree
