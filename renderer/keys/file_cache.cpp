#include "renderer/keys/file_cache.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "renderer/keys/typed_path.hpp"

namespace filigree {

namespace fs = std::filesystem;

fs::path FileCache::folder_of(const Source& source) const {
    return source.is_included ? fs::path(source.file->name()).parent_path() : folder_;
}

fs::path FileCache::find(const std::string& typed, const Source& source) const {
    // A path on the command line is what the shell completed, so the working folder comes first.
    const bool from_working_folder = source.rank >= Source::by_flag;
    const fs::path folder = folder_of(source);
    const fs::path respelled = respelled_path(typed);
    std::error_code ignored;
    for (const fs::path& name : {fs::path(typed), respelled}) {
        if (from_working_folder && fs::exists(name, ignored)) return name;
        if (fs::exists(folder / name, ignored)) return folder / name;
    }
    return from_working_folder ? respelled : folder / respelled;
}

FileReference FileCache::read_shared(const fs::path& path) {
    std::error_code ignored;
    auto& shared = by_state_[{fs::absolute(path, ignored), fs::last_write_time(path, ignored),
                              fs::file_size(path, ignored)}];
    FileReference file = shared.lock();
    if (!file) shared = file = read_input(path);
    return file;
}

FileReference FileCache::open(const std::string& typed, const Source& source) {
    const std::lock_guard lock(mutex_);
    Entry& entry = by_name_[{typed, source.rank, folder_of(source).string()}];
    entry.last_opened = ++calls_;
    if (!entry.file) entry.file = entry.in_use.lock();
    if (entry.file) return entry.file;

    const bool is_new = entry.path.empty();
    const FileReference file = read_shared(is_new ? find(typed, source) : entry.path);
    if (!is_new && file->digest != entry.digest)
        throw InputError(fmt::format("{} has changed since this scene first read it", entry.path.string()));
    entry = {file, file, file->path, file->digest, calls_};
    return file;
}

void FileCache::trim() {
    const std::lock_guard lock(mutex_);
    std::vector<Entry*> spare;
    for (auto& [name, entry] : by_name_) {
        if (entry.file && entry.last_opened <= calls_at_trim_) spare.push_back(&entry);
    }
    std::ranges::sort(spare, std::greater(), &Entry::last_opened);
    std::size_t bytes = 0;
    for (Entry* entry : spare) {
        bytes += entry->file->size();
        if (bytes > spare_bytes_) entry->file.reset();
    }
    calls_at_trim_ = calls_;
}

}  // namespace filigree
