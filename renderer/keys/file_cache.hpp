// The files that a scene names, each read once, so that saving one does not disturb a batch that is running.
#pragma once

#include <map>
#include <mutex>
#include <tuple>

#include "renderer/keys/value.hpp"

namespace filigree {

/// Several threads may use one.
class FileCache {
public:
    /// Relative paths in a scene's text start from `folder`.
    explicit FileCache(std::filesystem::path folder = {}) : folder_(std::move(folder)) {}

    /// Throws an InputError, with no place, if it cannot be read.
    FileReference open(const std::string& typed, const Source& source);

private:
    std::filesystem::path find(const std::string& typed, bool from_working_folder) const;

    std::filesystem::path folder_;
    std::mutex mutex_;
    std::map<std::pair<std::string, int>, FileReference> by_name_;  // And by its source's rank.
    std::map<std::tuple<std::filesystem::path, std::filesystem::file_time_type, std::uintmax_t>,
             std::weak_ptr<const InputFile>>
        by_state_;
};

}  // namespace filigree
