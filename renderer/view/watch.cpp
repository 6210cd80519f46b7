#include "renderer/view/watch.hpp"

#include <sys/stat.h>

#include <utility>

namespace filigree {

bool FileWatch::saved(const std::vector<std::filesystem::path>& files) {
    std::map<std::filesystem::path, Stamp> now;
    bool changed = false;
    for (const std::filesystem::path& file : files) {
        struct stat facts {};
        Stamp& stamp = now[file];
        if (stat(file.c_str(), &facts) == 0)
            stamp = {facts.st_ctim.tv_sec, facts.st_ctim.tv_nsec, facts.st_size,
                     static_cast<std::int64_t>(facts.st_ino)};
        const auto before = stamps_.find(file);
        changed = changed || (before != stamps_.end() && before->second != stamp);
    }
    stamps_ = std::move(now);
    return std::exchange(changing_, changed) && !changed;
}

}  // namespace filigree
