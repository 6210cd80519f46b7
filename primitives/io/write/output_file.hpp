// Writes a file atomically: it gets its name only when it is whole and on the disk.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "primitives/base/cancel.hpp"

namespace filigree {

/// The bytes go to a hidden file beside the target. Unless commit() is reached, the target is left as it was.
/// Symbolic links are followed, and the new file inherits the permissions of the one that it replaces. A stream
/// (see is_stream()) cannot be replaced, so commit() writes all the bytes to it directly.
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
    /// Moves the write position, for formats that go back to fill in a table.
    void seek(std::size_t position);

    /// The temporary file's path, for another program that writes the content itself or reads what has been
    /// flushed.
    const std::filesystem::path& temporary_path() const { return temporary_; }
    void flush();
    void commit();

private:
    void open_beside_target();
    void open_for_stream();
    void copy_to_target() const;
    [[noreturn]] void fail() const;

    // The path as it was given, that path with symbolic links resolved, and the temporary file.
    std::filesystem::path name_, target_, temporary_;
    Cancel cancel_;
    bool stream_ = false;
    int descriptor_ = -1;
    std::string pending_;
};

/// Whether the name stands for a device, a pipe or an open file such as /dev/stdout, which cannot be replaced.
bool is_stream(const std::filesystem::path& target);

/// The canonical absolute path of the file that writing to `target` would reach, whether or not it or its
/// folders exist yet.
std::filesystem::path destination_of(const std::filesystem::path& target);

/// Throws if `target` cannot be written, so that long work can fail before it starts.
inline void check_writable(const std::filesystem::path& target) {
    const OutputFile probe(target);
}

void write_file(const std::filesystem::path& target, std::string_view bytes, Cancel cancel = {});

/// Removes the hidden files that killed processes of this machine left in a folder.
void remove_abandoned_files(const std::filesystem::path& folder);

}  // namespace filigree
