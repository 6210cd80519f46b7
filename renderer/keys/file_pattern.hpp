// Finds the series of files that a pattern with * and ? stands for.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace filigree {

struct FileSeries {
    std::filesystem::path pattern;
    /// The files in natural order, so that step-2 comes before step-10, and t0.25 before t0.5.
    std::vector<std::filesystem::path> paths;
    /// The working folder when they were found, from which relative paths start.
    std::filesystem::path working_folder;
    /// If the names differ only in one number: its value in each. Otherwise this is empty.
    std::vector<double> numbers = {};
};

bool has_wildcards(std::string_view name);

/// Whether a path has wildcards, and does not exist as it is written.
bool is_pattern(const std::filesystem::path& path);

/// The regular files that match `pattern`, which starts from `folder` unless it is absolute. Wildcards count
/// only in `pattern`, and do not match a dot at the start of a name.
FileSeries find_series(const std::filesystem::path& folder, const std::filesystem::path& pattern);

}  // namespace filigree
