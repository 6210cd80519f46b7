// Notices when files are saved. It asks, since the system's notices do not cross a network file system.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <vector>

namespace filigree {

class FileWatch {
public:
    /// Whether any of the files has changed, and has then stayed as it is since the last call. One that is new
    /// to the watch has not changed.
    bool saved(const std::vector<std::filesystem::path>& files);

private:
    using Stamp = std::array<std::int64_t, 4>;

    std::map<std::filesystem::path, Stamp> stamps_;
    bool changing_ = false;
};

}  // namespace filigree
