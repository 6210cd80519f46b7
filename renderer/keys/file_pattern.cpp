#include "renderer/keys/file_pattern.hpp"

#include <glob.h>
#include <algorithm>
#include <charconv>
#include <map>
#include <memory>
#include <optional>
#include <set>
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

bool is_digit_at(std::string_view name, std::size_t i) {
    return i < name.size() && name[i] >= '0' && name[i] <= '9';
}

/// The number at `start` in each name, if that is all in which they differ from there on.
std::optional<std::map<fs::path, double>> values_in_names(const std::vector<fs::path>& paths,
                                                          std::size_t start) {
    std::map<fs::path, double> values;
    std::set<std::string_view> endings;
    std::set<std::size_t> decimals;
    bool has_last_zero = false;
    for (const fs::path& path : paths) {
        const std::string_view rest = std::string_view(path.native()).substr(start);
        const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), values[path]);
        if (error != std::errc() || !is_digit_at(rest, rest[0] == '-' ? 1 : 0)) return std::nullopt;
        const std::string_view number(rest.data(), end[-1] == '.' ? end - 1 : end);
        const std::string_view digits = number.substr(0, number.find_first_of("eE"));
        const std::string_view fraction = digits.substr(std::min(digits.find('.'), digits.size()));
        endings.insert(rest.substr(number.size()));
        decimals.insert(fraction.size());
        has_last_zero = has_last_zero || (fraction.size() > 2 && fraction.back() == '0');
    }
    // Nobody writes 2.10 beside 2.5, unless each is two whole numbers.
    if (endings.size() > 1 || (has_last_zero && decimals.size() > 1)) return std::nullopt;
    return values;
}

/// If the names differ only in one number, sorts them by its value. Natural order would put t0.5 before t0.25,
/// and knows nothing of signs and exponents. A sign that all the names share is a hyphen, as in step-2.
void sort_by_value(FileSeries& series) {
    std::vector<fs::path>& paths = series.paths;
    if (paths.size() < 2) return;
    std::string_view shared = paths[0].native();
    for (const fs::path& path : paths)
        shared = {shared.begin(), std::ranges::mismatch(shared, path.native()).in1};
    for (std::size_t start = 0; start <= shared.size(); ++start) {
        if ((start < shared.size() && !is_digit_at(shared, start)) || is_digit_at(shared, start - 1)) continue;
        if (const auto values = values_in_names(paths, start)) {
            std::ranges::stable_sort(paths, {}, [&](const fs::path& path) { return values->at(path); });
            for (const fs::path& path : paths) series.numbers.push_back(values->at(path));
            return;
        }
    }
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
    sort_by_value(series);
    return series;
}

}  // namespace filigree
