// Notices when files are saved. It polls, since the system's change notifications do not cross a network file
// system.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <vector>

namespace filigree {

class FileWatch {
public:
    /// Returns true when the previous call saw a file change and this call sees no further change, so that
    /// saving has finished. A file that is listed for the first time does not count as changed.
    bool saved(const std::vector<std::filesystem::path>& files);

private:
    using Stamp = std::array<std::int64_t, 4>;

    std::map<std::filesystem::path, Stamp> stamps_;
    bool changing_ = false;
};

}  // namespace filigree
