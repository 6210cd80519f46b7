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

FileReference FileCache::open(Entry& entry, const std::function<fs::path()>& find_path) {
    entry.last_opened = ++calls_;
    if (entry.file) return entry.file;
    FileReference file = entry.in_use.lock();
    if (!file) {
        const bool is_new = entry.path.empty();
        file = read_shared(is_new ? find_path() : entry.path);
        if (!is_new && file->digest != entry.digest)
            throw InputError(fmt::format("{} has changed since this scene first read it", entry.path.string()));
    }
    entry = {file, file, file->path, file->digest, calls_, entry.is_step};
    kept_.push_back(&entry);
    return file;
}

FileReference FileCache::open(const std::string& typed, const Source& source) {
    const std::lock_guard lock(mutex_);
    return open(by_name_[{typed, source.rank, folder_of(source).string()}],
                [&] { return find(typed, source); });
}

std::shared_ptr<const FileSeries> FileCache::series(const std::string& typed, const Source& source) {
    if (!has_wildcards(typed)) return nullptr;
    const std::lock_guard lock(mutex_);
    const Name name{typed, source.rank, folder_of(source).string()};
    if (const auto known = series_.find(name); known != series_.end()) return known->second;
    if (!is_pattern(find(typed, source))) return series_[name] = nullptr;
    const fs::path pattern = respelled_path(typed);
    FileSeries found = find_series(source.rank >= Source::by_flag ? fs::path() : folder_of(source), pattern);
    const std::string tried = found.pattern.string();
    if (found.paths.empty()) found = find_series(folder_of(source), pattern);
    if (found.paths.empty()) throw InputError(fmt::format("no file matches the pattern {}", tried));
    return series_[name] = std::make_shared<const FileSeries>(std::move(found));
}

FileReference FileCache::open(const FileSeries& series, std::size_t step) {
    const std::lock_guard lock(mutex_);
    const fs::path& path = series.paths[step];
    Entry& entry = by_name_[{path.string(), Source::guessed, series.working_folder.string()}];
    entry.is_step = true;
    std::error_code ignored;
    if (fs::current_path(ignored) == series.working_folder) return open(entry, [&] { return path; });
    if (!entry.path.empty()) entry.path = series.working_folder / path;
    return open(entry, [&] { return series.working_folder / path; });
}

void FileCache::trim() {
    const std::lock_guard lock(mutex_);
    std::ranges::sort(kept_, std::greater(), &Entry::last_opened);
    std::size_t bytes = 0;
    for (Entry* entry : kept_) {
        if (entry->last_opened > calls_at_trim_) continue;
        if (!entry->is_step) bytes += entry->file->size();
        if (entry->is_step || bytes > spare_bytes_) entry->file.reset();
    }
    std::erase_if(kept_, [](const Entry* entry) { return !entry->file; });
    calls_at_trim_ = calls_;
}

}  // namespace filigree
