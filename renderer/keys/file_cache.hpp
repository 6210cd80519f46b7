// Caches the files that a scene names. Each is read once, so that saving one does not disturb a batch that is
// running.
#pragma once

#include <functional>
#include <map>
#include <mutex>

#include "renderer/keys/file_pattern.hpp"
#include "renderer/keys/value.hpp"

namespace filigree {

/// It is safe to share one FileCache between threads.
class FileCache {
public:
    /// The default limit, in bytes, on the cached files that the scene no longer names.
    static constexpr std::size_t usual_spare_bytes = std::size_t{64} << 20U;

    /// Relative paths in a scene's text start from `folder`, and those in an included file from that file's.
    explicit FileCache(std::filesystem::path folder = {}, std::size_t spare_bytes = usual_spare_bytes)
        : folder_(std::move(folder)), spare_bytes_(spare_bytes) {}

    /// Returns the file at the path `typed`. Throws an InputError, with no location, if the file cannot be
    /// read, or if it was evicted and has changed since it was first read.
    FileReference open(const std::string& typed, const Source& source);

    /// Returns the files that `typed` matches, or null if it is no pattern. They are listed once, so files that
    /// appear later do not disturb a batch. Throws an InputError, with no location, if it matches none.
    std::shared_ptr<const FileSeries> series(const std::string& typed, const Source& source);
    /// As `open`, for one file of a series. That is never kept as a spare.
    FileReference open(const FileSeries& series, std::size_t step);

    /// Evicts unused files; call it when all of a scene's keys have been read. The files opened since the last
    /// trim() are kept, and so are the most recently opened others that fit in `spare_bytes`.
    void trim();

private:
    struct Entry {
        FileReference file;  // Null once trim() has evicted it.
        std::weak_ptr<const InputFile> in_use;
        std::filesystem::path path;
        std::uint64_t digest = 0;
        std::uint64_t last_opened = 0;  // The value of `calls_` when this file was last opened.
        bool is_step = false;
    };

    std::filesystem::path folder_of(const Source& source) const;
    std::filesystem::path find(const std::string& typed, const Source& source) const;
    /// `find_path` is called only for a file that is opened for the first time.
    FileReference open(Entry& entry, const std::function<std::filesystem::path()>& find_path);
    FileReference read_shared(const std::filesystem::path& path);

    std::filesystem::path folder_;
    std::size_t spare_bytes_;
    std::mutex mutex_;
    std::uint64_t calls_ = 0, calls_at_trim_ = 0;
    // The path as it was typed, the rank of its Source, and the folder that it starts from.
    using Name = std::tuple<std::string, int, std::string>;
    std::map<Name, Entry> by_name_;
    std::map<Name, std::shared_ptr<const FileSeries>> series_;
    std::vector<Entry*> kept_;  // The entries whose `file` is not null.
    std::map<std::tuple<std::filesystem::path, std::filesystem::file_time_type, std::uintmax_t>,
             std::weak_ptr<const InputFile>>
        by_state_;
};

}  // namespace filigree
