// The files that a scene names. Each is read once, so that saving one does not disturb a batch that is running.
#pragma once

#include <map>
#include <mutex>

#include "renderer/keys/value.hpp"

namespace filigree {

/// Several threads may use one.
class FileCache {
public:
    /// The most bytes that are kept of files which the scene no longer names.
    static constexpr std::size_t usual_spare_bytes = std::size_t{64} << 20U;

    /// Relative paths in a scene's text start from `folder`.
    explicit FileCache(std::filesystem::path folder = {}, std::size_t spare_bytes = usual_spare_bytes)
        : folder_(std::move(folder)), spare_bytes_(spare_bytes) {}

    /// Throws an InputError, with no place, if the file cannot be read, or if it had to be read again and has
    /// changed.
    FileReference open(const std::string& typed, const Source& source);

    /// To be called when all of a scene's keys have been read. The files that have been opened since the last
    /// call are kept, and of the others, the latest that fit in the spare bytes.
    void trim();

private:
    struct Entry {
        FileReference file;  // Null once it has been dropped.
        std::weak_ptr<const InputFile> in_use;
        std::filesystem::path path;
        std::uint64_t digest = 0;
        std::uint64_t last_opened = 0;  // The number of that call.
    };

    std::filesystem::path find(const std::string& typed, bool from_working_folder) const;
    FileReference read_shared(const std::filesystem::path& path);

    std::filesystem::path folder_;
    std::size_t spare_bytes_;
    std::mutex mutex_;
    std::uint64_t calls_ = 0, calls_at_trim_ = 0;
    std::map<std::pair<std::string, int>, Entry> by_name_;  // And by its source's rank.
    std::map<std::tuple<std::filesystem::path, std::filesystem::file_time_type, std::uintmax_t>,
             std::weak_ptr<const InputFile>>
        by_state_;
};

}  // namespace filigree
