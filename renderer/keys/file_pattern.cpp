#include "renderer/keys/file_pattern.hpp"

#include <glob.h>
#include <algorithm>
#include <memory>
#include <span>

#include "primitives/cloud/categories.hpp"

namespace filigree {

namespace fs = std::filesystem;

namespace {

std::string escaped_for_glob(const fs::path& path, std::string_view specials) {
    std::string text;
    for (const char c : path.native()) {
        if (specials.find(c) != std::string_view::npos) text += '\\';
        text += c;
    }
    return text;
}

}  // namespace

bool has_wildcards(std::string_view name) {
    return name.find_first_of("*?") != std::string_view::npos;
}

bool is_pattern(const fs::path& path) {
    std::error_code ignored;
    return has_wildcards(path.native()) && !fs::exists(path, ignored);
}

FileSeries find_series(const fs::path& folder, const fs::path& pattern) {
    std::error_code ignored;
    FileSeries series{folder / pattern, {}, fs::current_path(ignored)};
    const fs::path whole = fs::path(escaped_for_glob(folder, "\\[*?")) / escaped_for_glob(pattern, "\\[");
    glob_t found{};
    const std::unique_ptr<glob_t, void (*)(glob_t*)> freeing(&found, globfree);
    if (glob(whole.c_str(), GLOB_NOSORT, nullptr, &found) != 0) return series;
    for (const char* name : std::span(found.gl_pathv, found.gl_pathc)) {
        // A link whose file is gone is kept, so that it is reported and not skipped.
        const fs::file_status status = fs::status(name, ignored);
        if (fs::is_regular_file(status) || !fs::exists(status)) series.paths.emplace_back(name);
    }
    std::ranges::sort(series.paths);
    std::ranges::stable_sort(series.paths, comes_before, &fs::path::native);
    return series;
}

}  // namespace filigree
