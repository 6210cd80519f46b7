#include "renderer/keys/file_cache.hpp"

#include "renderer/keys/typed_path.hpp"

namespace filigree {

namespace fs = std::filesystem;

fs::path FileCache::find(const std::string& typed, bool from_working_folder) const {
    const fs::path respelled = respelled_path(typed);
    std::error_code ignored;
    for (const fs::path& name : {fs::path(typed), respelled}) {
        if (from_working_folder && fs::exists(name, ignored)) return name;
        if (fs::exists(folder_ / name, ignored)) return folder_ / name;
    }
    return from_working_folder ? respelled : folder_ / respelled;
}

FileReference FileCache::open(const std::string& typed, const Source& source) {
    const std::lock_guard lock(mutex_);
    FileReference& known = by_name_[{typed, source.rank}];
    if (known) return known;
    // A path on the command line is what the shell completed, so the working folder comes first.
    const fs::path path = find(typed, source.rank >= Source::by_flag);
    std::error_code ignored;
    auto& shared = by_state_[{fs::absolute(path, ignored), fs::last_write_time(path, ignored),
                              fs::file_size(path, ignored)}];
    known = shared.lock();
    if (!known) shared = known = read_input(path);
    return known;
}

}  // namespace filigree
