// Paths as people type them.
#pragma once

#include <filesystem>
#include <string_view>

namespace filigree {

/// The path with `~` as the home folder and back-slashes as slashes, even those that TOML took for escapes, as
/// it does in "models\teapot.bpt". A file that has the name as it was typed should come first.
std::filesystem::path respelled_path(std::string_view typed);

}  // namespace filigree
